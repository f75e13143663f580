find_package(GDAL CONFIG REQUIRED)
find_package(GTest REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX /consumer/)
add_executable(colluvia_tests ${sources})
colluvia_unity(colluvia_tests ${sources})
add_dependencies(colluvia_tests colluvia)
target_include_directories(colluvia_tests PRIVATE .)
target_compile_options(colluvia_tests PRIVATE -O0)
target_link_libraries(colluvia_tests PRIVATE colluvia::colluvia colluvia_live GDAL::GDAL GTest::gmock_main hwy::hwy
                                             nlohmann_json::nlohmann_json rapidcheck)
set_source_files_properties(support/support.cpp PROPERTIES COMPILE_DEFINITIONS
  "COLLUVIA_SOURCE=\"${PROJECT_SOURCE_DIR}\";COLLUVIA_COMMAND=\"$<TARGET_FILE:colluvia>\"")
gtest_discover_tests(colluvia_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

foreach(part report live server)
  add_test(NAME Browser.${part} COMMAND /usr/bin/python3 -m pytest -q tests/web/test_${part}.py
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(Browser.${part} PROPERTIES TIMEOUT 900 COST 100)
endforeach()

if(COLLUVIA_PYTHON)
  foreach(part package docs compatibility install)
    add_test(NAME Python.${part} COMMAND ${Python_EXECUTABLE} -m pytest -q tests/python/test_${part}.py
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(Python.${part} PROPERTIES TIMEOUT 1200 COST 100
                         ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python/package)
  endforeach()
endif()
