#pragma once

#include <exception>
#include <string>

namespace sagitta::test {

// The message of the exception that `action` throws.
template <typename Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace sagitta::test
