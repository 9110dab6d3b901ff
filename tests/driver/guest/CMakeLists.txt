# Programs that run in QEMU. They are built for this machine too, so that the linters see them.
find_package(GTest REQUIRED)

add_executable(driver_tests driver_test.cpp)
target_compile_options(driver_tests PRIVATE -O1 -Wno-sign-compare)
target_link_libraries(driver_tests PRIVATE sagitta_options sagitta_abi GTest::gtest_main)

add_executable(guest_tool guest_tool.cpp)
target_compile_definitions(guest_tool PRIVATE _TIME_BITS=64 _FILE_OFFSET_BITS=64)
target_link_libraries(guest_tool PRIVATE sagitta_options sagitta_abi)
