add_executable(sagitta-soak main.cpp repeating_fabric.cpp)
target_link_libraries(sagitta-soak PRIVATE sagitta_app)
sagitta_join_sources(sagitta-soak)
