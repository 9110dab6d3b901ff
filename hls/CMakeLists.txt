add_library(sagitta_kernels INTERFACE)
target_include_directories(sagitta_kernels INTERFACE include)
target_compile_options(sagitta_kernels INTERFACE -fopenmp-simd)
target_link_libraries(sagitta_kernels INTERFACE sagitta_abi)

add_library(sagitta_native STATIC native/instruction_sets.cpp)
target_link_libraries(sagitta_native PUBLIC sagitta_options sagitta_kernels)
# The kernels share nothing with other threads, and would be thirty times slower under TSan.
target_compile_options(sagitta_native PRIVATE ${SAGITTA_VECTOR_FLAGS} -O2 -fno-sanitize=thread)

if(SAGITTA_GATEWARE)
  add_subdirectory(compiler)

  set(state_machines kernel_calibrate kernel_waveform kernel_block_sums kernel_flicker kernel_decimate kernel_resample kernel_fft)
  # These two have many operations, each of which is seldom needed.
  set(sequencers kernel_track kernel_rms)
  sagitta_synthesize(sagitta_kernels_sv SOURCE ${CMAKE_CURRENT_SOURCE_DIR}/kernels/tops.cpp
    TOPS ${state_machines} MICROCODE ${sequencers})
  set(SAGITTA_KERNELS ${state_machines} ${sequencers} PARENT_SCOPE)
  set(SAGITTA_KERNELS_SV ${sagitta_kernels_sv_FILES} PARENT_SCOPE)
endif()
