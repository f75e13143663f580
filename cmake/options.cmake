# Compiler flags for every target.

# No contraction: a fused multiply-add is asked for by name, so that results do not depend on the optimiser.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno)
# The layers also go into shared libraries, and should be no slower for it.
add_compile_options(-fno-semantic-interposition)
if(COLLUVIA_WERROR)
  add_compile_options(-Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 warns falsely inside std::string and the AVX-512 headers (GCC bugs 105329 and 105593).
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()

# The kernels use arithmetic operators and fixed lane counts, which scalable vectors do not have. An x86
# processor without AVX2 gets the scalar code.
add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

if(COLLUVIA_SANITIZE)
  # Unoptimised and for one instruction set, it builds in a third of the time.
  add_compile_definitions(HWY_COMPILE_ONLY_STATIC)
  add_compile_options(-O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()
