# A program that knows only the installed package.
cmake_minimum_required(VERSION 3.25)
project(Outside LANGUAGES CXX)

find_package(pqdif 0.1 REQUIRED)
add_executable(outside outside.cpp)
target_link_libraries(outside PRIVATE pqdif::pqdif)
