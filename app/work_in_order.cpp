#include "app/work_in_order.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <fstream>
#include <future>
#include <iostream>

#include "host/base/descriptor.hpp"
#include "host/base/input_error.hpp"

namespace sagitta::app {
namespace {

// Enough that one long job does not leave the other cores idle at once.
constexpr size_t kJobsAheadOfEachCore = 16;
constexpr size_t kMostCores = 32;

// Returns a temporary file without a name, ready to be read.
std::fstream text_of(const std::function<void(size_t, std::ostream&)>& work, size_t number) {
  const std::filesystem::path folder = std::filesystem::temp_directory_path();
  std::string name = folder / "sagitta-XXXXXX";
  const Descriptor reserved(mkstemp(name.data()));
  std::fstream text(name, std::ios::in | std::ios::out | std::ios::binary);
  unlink(name.c_str());
  work(number, text);
  if (!text.flush() || !text.seekg(0)) {
    throw InputError("a temporary file cannot be written in {}", folder.string());
  }
  return text;
}

void show_progress(size_t done, size_t count) {
  constexpr size_t kWidth = 30;
  if (isatty(STDERR_FILENO) != 0) {
    const std::string bar(kWidth * done / count, '#');
    std::cerr << fmt::format("[{:<{}}] {} of {}", bar, kWidth, done, count) << std::flush;
  }
}

void clear_progress() {
  if (isatty(STDERR_FILENO) != 0) {
    std::cerr << "\r\x1b[K" << std::flush;
  }
}

}  // namespace

void work_in_order(size_t count, const std::function<void(size_t, std::ostream&)>& work,
                   std::ostream& out) {
  const size_t cores = std::clamp<size_t>(std::thread::hardware_concurrency(), 1, kMostCores);
  boost::asio::thread_pool pool(cores);
  std::deque<std::future<std::fstream>> texts;
  for (size_t done = 0; done < count; ++done, texts.pop_front()) {
    while (texts.size() < cores * kJobsAheadOfEachCore && done + texts.size() < count) {
      const auto job = std::make_shared<std::packaged_task<std::fstream()>>(
          [&work, number = done + texts.size()] { return text_of(work, number); });
      texts.push_back(job->get_future());
      boost::asio::post(pool, [job] { (*job)(); });
    }
    show_progress(done, count);
    std::fstream text = texts.front().get();
    clear_progress();
    if (text.peek() != EOF) {
      out << text.rdbuf() << std::flush;
    }
  }
}

}  // namespace sagitta::app
