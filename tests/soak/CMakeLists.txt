find_package(SQLite3 REQUIRED)

add_executable(sagitta-soak main.cpp repeating_fabric.cpp)
target_link_libraries(sagitta-soak PRIVATE sagitta_app SQLite::SQLite3)
sagitta_join_sources(sagitta-soak)
