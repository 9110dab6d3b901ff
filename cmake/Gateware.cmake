# From C++ to SystemVerilog, and from SystemVerilog to a simulation library.

find_program(CLANG clang++-19 REQUIRED)
find_program(VERILATOR verilator REQUIRED)
find_program(MAKE make REQUIRED)

# Clang only parses: hls/compiler runs the passes.
set(SAGITTA_SYNTHESIS_FLAGS
  -std=c++17 -O1 -Xclang -disable-llvm-passes -g -emit-llvm -c -D__SYNTHESIS__
  -fno-discard-value-names -fno-exceptions -fno-threadsafe-statics -ffp-contract=off
  -fconstexpr-steps=10000000 -Wall -Wextra -Wno-unknown-pragmas
  -I${PROJECT_SOURCE_DIR} -I${PROJECT_SOURCE_DIR}/hls/include -I${SAGITTA_GENERATED})

# sagitta_synthesize(<target> SOURCE <file> TOPS <function>... [MICROCODE <function>...]) sets
# <target>_FILES to the modules: state machines for TOPS, and sequencers for the others.
function(sagitta_synthesize target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" SOURCE "TOPS;MICROCODE")
  set(directory ${SAGITTA_GENERATED}/${target})
  set(bitcode ${CMAKE_CURRENT_BINARY_DIR}/${target}.bc)
  set(modules ${arg_TOPS} ${arg_MICROCODE})
  list(TRANSFORM modules REPLACE "(.+)" "${directory}/\\1.sv")
  add_custom_command(
    OUTPUT ${bitcode}
    COMMAND ${CLANG} ${SAGITTA_SYNTHESIS_FLAGS} -Werror -MD -MF ${bitcode}.d ${arg_SOURCE} -o ${bitcode}
    DEPENDS ${arg_SOURCE} sagitta_abi_files
    DEPFILE ${bitcode}.d
    COMMENT "Parsing ${arg_SOURCE} for synthesis")
  add_custom_command(
    OUTPUT ${modules}
    COMMAND sagitta-hlsc ${bitcode} ${directory} ${arg_TOPS} --microcode ${arg_MICROCODE}
    DEPENDS ${bitcode} sagitta-hlsc
    COMMENT "Compiling ${target} to SystemVerilog")
  add_custom_target(${target} DEPENDS ${modules})
  set(${target}_FILES ${modules} PARENT_SCOPE)
endfunction()

execute_process(COMMAND ${VERILATOR} --getenv VERILATOR_ROOT
  OUTPUT_VARIABLE verilator_root OUTPUT_STRIP_TRAILING_WHITESPACE)
add_library(verilated STATIC
  ${verilator_root}/include/verilated.cpp ${verilator_root}/include/verilated_threads.cpp)
target_include_directories(verilated SYSTEM PUBLIC ${verilator_root}/include ${verilator_root}/include/vltstd)
target_link_libraries(verilated PUBLIC Threads::Threads)

# sagitta_verilate(<top> SOURCES <file>... [AFTER <target>...] [OPTIMISE <flag>]) makes the library
# V<top>. Verilator's own CMake function cannot take sources that the build generates.
# Every warning of Verilator's linter fails the build. Clang compiles the model in a fifth of GCC's time.
# With its always blocks left whole, the model runs a tenth faster.
function(sagitta_verilate top)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" OPTIMISE "SOURCES;AFTER")
  set(directory ${PROJECT_BINARY_DIR}/verilated/${top})
  set(archive ${directory}/V${top}__ALL.a)
  file(MAKE_DIRECTORY ${directory})
  add_custom_command(
    OUTPUT ${archive} ${directory}/V${top}.h
    COMMAND ${VERILATOR} --cc -Wall -O3 --assert --x-assign fast -fno-split
            --top-module ${top} -Mdir ${directory} ${arg_SOURCES}
    COMMAND ${MAKE} -s -C ${directory} -f V${top}.mk V${top}__ALL.a
            CXX=${CLANG} OPT=-w OPT_FAST=${arg_OPTIMISE} OBJCACHE=${CMAKE_CXX_COMPILER_LAUNCHER} > ${directory}/make.log
    COMMAND ${CMAKE_COMMAND} -E touch ${archive}
    DEPENDS ${arg_SOURCES} ${arg_AFTER}
    COMMENT "Verilating ${top}")
  add_custom_target(verilate_${top} DEPENDS ${archive})
  add_library(V${top} INTERFACE)
  add_dependencies(V${top} verilate_${top})
  target_include_directories(V${top} SYSTEM INTERFACE ${directory})
  target_link_libraries(V${top} INTERFACE ${archive} verilated)
endfunction()
