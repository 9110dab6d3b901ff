find_program(LLVM_CONFIG llvm-config-19 REQUIRED)
execute_process(COMMAND ${LLVM_CONFIG} --includedir OUTPUT_VARIABLE llvm_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
execute_process(COMMAND ${LLVM_CONFIG} --libfiles OUTPUT_VARIABLE llvm_library OUTPUT_STRIP_TRAILING_WHITESPACE)

add_executable(sagitta-hlsc
  arguments.cpp arithmetic.cpp kernel.cpp layout.cpp main.cpp memories.cpp multipliers.cpp passes.cpp
  refusal.cpp storage.cpp subset.cpp verilog.cpp
  microcode/allocation.cpp microcode/demand.cpp microcode/emitter.cpp microcode/encoding.cpp
  microcode/listing.cpp microcode/selection.cpp microcode/sequencer.cpp
  states/concatenation.cpp states/expressions.cpp states/module.cpp states/registers.cpp
  states/schedule.cpp states/states.cpp)
sagitta_join_sources(sagitta-hlsc)
target_include_directories(sagitta-hlsc SYSTEM PRIVATE ${llvm_headers})
target_link_libraries(sagitta-hlsc PRIVATE sagitta_options fmt::fmt ${llvm_library})
# It runs for a second in the build; optimising it would cost a minute.
target_compile_options(sagitta-hlsc PRIVATE -O0)
