find_package(CLI11 REQUIRED)

add_executable(colluvia main.cpp commands.cpp examples.cpp manual.cpp progress.cpp ranks.cpp signals.cpp)
colluvia_unity(colluvia)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
target_link_libraries(colluvia PRIVATE colluvia::colluvia colluvia_live CLI11::CLI11)

set(MPI_CXX_SKIP_MPICXX ON)
if(COLLUVIA_MPI)
  find_package(MPI COMPONENTS CXX)
endif()
if(MPI_FOUND)
  target_link_libraries(colluvia PRIVATE MPI::MPI_CXX)
  target_compile_definitions(colluvia PRIVATE COLLUVIA_MPI)
endif()

file(GLOB example_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*/*)
colluvia_embed(colluvia example_files ${PROJECT_SOURCE_DIR}/examples ${example_files})
