# colluvia_embed(TARGET FUNCTION BASE files...)
#
# Compiles text files into TARGET, as `const std::map<std::string, std::string_view>& colluvia::FUNCTION()`,
# keyed by their paths from BASE. The build may make them itself.
function(colluvia_embed target function base)
  set(output ${PROJECT_BINARY_DIR}/embedded/${function}.cpp)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -Dfunction=${function} -Dbase=${base} "-Dfiles=${ARGN}" -Doutput=${output}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${ARGN}
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  set(entries "")
  foreach(file IN LISTS files)
    file(READ ${file} text)
    file(RELATIVE_PATH key ${base} ${file})
    string(APPEND entries "    {\"${key}\", R\"embedded(${text})embedded\"sv},\n")
  endforeach()
  file(WRITE ${output} "#include <map>
#include <string>
#include <string_view>

namespace colluvia {
const std::map<std::string, std::string_view>& ${function}() {
  using std::operator\"\"sv;
  static const std::map<std::string, std::string_view> files{
${entries}  };
  return files;
}
}  // namespace colluvia
")
endif()
