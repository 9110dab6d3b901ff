#pragma once

#include <fmt/core.h>

#include <string>

namespace sagitta::report {

// An SVG figure, whose plot area goes from 0 to 1 in both directions.
class Figure {
 public:
  Figure(int width, int height) : width_(width), height_(height) {}

  double x(double share) const { return kLeft + share * (width_ - kLeft - kRight); }
  double y(double share) const { return height_ - kBottom - share * (height_ - kBottom - kMargin); }

  void add(const std::string& element) { body_ += element; }

  void level(double share, const std::string& label, std::string_view kind = "grid") {
    add(fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}H{:.1f}"/>)", kind, x(0), y(share), x(1)));
    add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="end">{}</text>)", x(0) - 5,
                    y(share) + 4, label));
  }

  // `path` is SVG's, and `kind` a class of the style sheet.
  void line(std::string_view kind, const std::string& path) {
    add(fmt::format(R"(<path class="line {}" d="{}"/>)", kind, path));
  }

  void label_below(double share, const std::string& label) {
    add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="middle">{}</text>)", x(share),
                    y(0) + 15, label));
  }

  std::string svg(std::string_view description) const {
    return fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>)", width_,
                       height_, description, body_);
  }

 private:
  static constexpr int kLeft = 44;
  static constexpr int kRight = 24;  // Half of the last label
  static constexpr int kBottom = 22;
  static constexpr int kMargin = 16;

  int width_;
  int height_;
  std::string body_;
};

}  // namespace sagitta::report
