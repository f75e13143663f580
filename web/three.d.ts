// Debian's three.js comes without types. cmake/web.cmake says where these two are.
declare module "three";
declare module "three-orbit";
