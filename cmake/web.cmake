# Bundles the viewer's modules and three.js into one script. Sets web_files to that and the style sheets, which
# all lie in the build's folder web.

find_program(ESBUILD esbuild REQUIRED)
find_path(THREE_DIR build/three.module.js PATHS /usr/share/javascript/three REQUIRED)

set(web ${PROJECT_SOURCE_DIR}/web)
set(web_files ${PROJECT_BINARY_DIR}/web/viewer.js ${PROJECT_BINARY_DIR}/web/report.css ${PROJECT_BINARY_DIR}/web/viewer.css)
file(GLOB web_sources CONFIGURE_DEPENDS ${web}/*.js ${web}/*.css)
add_custom_command(
  OUTPUT ${web_files}
  COMMAND ${ESBUILD} viewer=${web}/main.js report=${web}/report.css viewer=${web}/viewer.css
          --outdir=${PROJECT_BINARY_DIR}/web --bundle --minify --log-level=warning
          --alias:three=${THREE_DIR}/build/three.module.js
          --alias:three-orbit=${THREE_DIR}/examples/jsm/controls/OrbitControls.js
          "--banner:js=/* Holds three.js, copyright 2010-2019 the three.js authors, under the MIT licence. */"
  DEPENDS ${web_sources}
  COMMENT "Bundling the viewer"
  VERBATIM)
