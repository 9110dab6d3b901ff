// Arithmetic means over the latest seconds of measurement, which a step of the clock does not
// affect. The past is kept in buckets, of which the oldest counts in part.
#pragma once

#include <deque>
#include <span>
#include <vector>

namespace sagitta {

class SlidingMeans {
 public:
  template <typename Number>
  struct Bucket {
    struct Sum {
      Number weighted = 0;
      Number seconds = 0;  // How long the quantity was measured

      template <typename Archive>
      void serialize(Archive& archive) {
        archive(weighted, seconds);
      }
    };

    double seconds = 0;
    std::vector<Sum> sums;

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(seconds, sums);
    }
  };

  using Past = std::vector<Bucket<float>>;  // The oldest first

  explicit SlidingMeans(std::vector<size_t> quantities);

  // `values`, indexed by quantity, have held for `seconds`. Only this object's quantities are set
  // in `means`.
  void add(std::span<const double> values, double seconds, double averaging_s,
           std::span<double> means);

  // Until the averaging time is full, the means cover the time so far.
  bool is_full() const { return is_full_; }

  // What a restart needs: all the buckets, or as one bucket those that have closed since either
  // call.
  Past whole_past();
  Past take_news();
  void resume(const Past& past);

 private:
  void add_to_closed(const Bucket<float>& bucket, double sign);
  void close_bucket();

  std::vector<size_t> quantities_;
  Bucket<float> open_;
  std::deque<Bucket<float>> closed_;
  // The sum of the closed buckets. As a double it does not drift when floats are added and removed.
  Bucket<double> total_;
  size_t news_ = 0;  // How many of the newest closed buckets have not been taken
  bool is_full_ = false;
};

}  // namespace sagitta
