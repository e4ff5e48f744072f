// The prior of a scale, for moves that are symmetric in its logarithm.
#pragma once

#include <cmath>

namespace forebear::ages {

struct LogNormal {
  double median, sd;
  double log_ratio(double proposed, double now) const {
    const double a = std::log(proposed / median) / sd, b = std::log(now / median) / sd;
    return (b * b - a * a) / 2;
  }
};

}  // namespace forebear::ages
