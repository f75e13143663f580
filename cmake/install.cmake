# What `cmake --install` and the Debian package hold.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# It shows only what include/colluvia declares, and so its users need none of its dependencies' headers.
add_library(colluvia_shared SHARED $<TARGET_OBJECTS:colluvia_run>)
target_link_libraries(colluvia_shared PRIVATE colluvia_run)
target_include_directories(colluvia_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(colluvia_shared INTERFACE cxx_std_20)
target_link_options(colluvia_shared PRIVATE LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map LINKER:--no-undefined)
set_target_properties(colluvia_shared PROPERTIES OUTPUT_NAME colluvia EXPORT_NAME colluvia VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/colluvia)
write_basic_package_version_file(colluvia-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS colluvia)
install(TARGETS colluvia_shared EXPORT colluvia)
install(EXPORT colluvia NAMESPACE colluvia:: FILE colluvia-config.cmake DESTINATION ${cmake_folder})
install(FILES ${PROJECT_BINARY_DIR}/colluvia-config-version.cmake DESTINATION ${cmake_folder})
install(DIRECTORY include/colluvia TYPE INCLUDE)
install(FILES README.md CITATION.cff LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC)

# The command writes these from its own grammar.
function(colluvia_manual form name folder)
  set(file ${PROJECT_BINARY_DIR}/manual/${name})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/manual)
  add_custom_command(OUTPUT ${file} COMMAND colluvia manual ${form} > ${file} DEPENDS colluvia)
  add_custom_target(colluvia_${form} ALL DEPENDS ${file})
  install(FILES ${file} DESTINATION ${folder})
endfunction()
colluvia_manual(man colluvia.1 ${CMAKE_INSTALL_MANDIR}/man1)
colluvia_manual(bash colluvia ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
colluvia_manual(fish colluvia.fish ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Colluvia authors")
set(CPACK_PACKAGE_DESCRIPTION "Rockfall, lava, flows of mud and snow, sand and snow in the wind, and water in a section.
A DEM and a short scenario go in; hazard maps for a GIS and a report come out.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "opencl-icd, openmpi-bin, qgis")
include(CPack)
