#include "ages/structure.hpp"

#include <algorithm>

#include "ages/log_normal.hpp"

namespace forebear::ages {
namespace {

constexpr double kKnotYears = 5, kCorrelationYears = 20, kMostPieces = 64;
constexpr LogNormal kSteepness{0.03, 0.7};  // Per year.

}  // namespace

AgeStructure::AgeStructure(double youngest, double oldest)
    : youngest_(youngest), steepness_(kSteepness.median) {
  const double span = std::max(oldest - youngest, 1e-3);
  const double pieces = std::min(std::ceil(span / kKnotYears), kMostPieces);
  per_year_ = pieces / span;
  last_ = std::nextafter(pieces, 0);
  correlation_ = std::exp(-1 / (per_year_ * kCorrelationYears));
  heights_.assign(static_cast<std::size_t>(pieces) + 1, 0);
  steps_.assign(static_cast<std::size_t>(pieces) * kSteps, 1);
}

// The prior density of the heights is proportional to exp(−roughness / 2 steepness²).
double AgeStructure::roughness(const Knots& heights) const {
  const double first = heights[1] - heights[0];
  double sum = 0;
  for (std::size_t k = 2; k < heights.size(); ++k) {
    const double turn =
        heights[k] - heights[k - 1] - correlation_ * (heights[k - 1] - heights[k - 2]);
    sum += turn * turn;
  }
  return (first * first + sum / (1 - correlation_ * correlation_)) * per_year_ * per_year_;
}

double AgeStructure::log_likelihood(const Knots& heights, const Knots& counts,
                                    double people) const {
  const double top = std::ranges::max(heights);
  double sum = counts[0] * (heights[0] - top), area = 0, left = fast_exp(heights[0] - top);
  for (std::size_t k = 1; k < heights.size(); ++k) {
    const double right = fast_exp(heights[k] - top), rise = heights[k] - heights[k - 1];
    area += std::abs(rise) > 1e-5 ? (right - left) / rise : (right + left) / 2;
    sum += counts[k] * (heights[k] - top);
    left = right;
  }
  return sum - people * std::log(area);
}

void AgeStructure::move(std::span<const double> ages, std::span<const int> people, Stream& stream) {
  const std::size_t knots = heights_.size();
  const double n = people.size();
  Knots counts(knots), proposed(knots);  // A person counts towards the two knots beside her.
  for (int i : people) {
    const double at = place(ages[i]);
    const int k = static_cast<int>(at);
    counts[k] += 1 - (at - k), counts[k + 1] += at - k;
  }
  double fit = log_likelihood(heights_, counts, n), rough = roughness(heights_);
  const auto jitter = [&] { return 2 * stream.uniform() - 1; };
  const auto offer = [&](double steepness, double log_ratio) {
    const double new_fit = log_likelihood(proposed, counts, n), new_rough = roughness(proposed);
    log_ratio += new_fit - fit + kSteepness.log_ratio(steepness, steepness_) +
                 (rough / (steepness_ * steepness_) - new_rough / (steepness * steepness)) / 2;
    if (!(std::log(stream.uniform()) < log_ratio)) return;
    heights_ = proposed, steepness_ = steepness, fit = new_fit, rough = new_rough;
  };

  // A tent of any width on each knot, about as high as the counts and the prior let it be.
  for (std::size_t peak = 0; peak < knots; ++peak) {
    const double u = stream.uniform(), reach = 1 + u * u * (knots - 2);
    double sum = 0, squares = 0;
    for (std::size_t k = 0; k < knots; ++k) {
      const double tent = proposed[k] = std::max(1 - std::abs(1.0 * k - peak) / reach, 0.0);
      sum += counts[k] * tent, squares += counts[k] * tent * tent;
    }
    const double stiffness =
        std::max(squares - sum * sum / n, 0.0) + roughness(proposed) / (steepness_ * steepness_);
    const double step = 3 * jitter() / std::sqrt(stiffness);
    for (std::size_t k = 0; k < knots; ++k) proposed[k] = heights_[k] + step * proposed[k];
    offer(steepness_, 0);
  }

  // The steepness, with the heights held and then carried along.
  double step = 2 * jitter() / std::sqrt(knots);
  proposed = heights_;
  offer(steepness_ * std::exp(step), -step * (knots - 1));
  const double factor = std::exp(4 * jitter() / std::sqrt(n + 4)), top = std::ranges::max(heights_);
  for (std::size_t k = 0; k < knots; ++k) proposed[k] = (heights_[k] - top) * factor;
  offer(steepness_ * factor, 0);

  const double highest = std::ranges::max(heights_);
  for (std::size_t k = 0; k + 1 < knots; ++k) {
    const double rise = (heights_[k + 1] - heights_[k]) / kSteps, gain = fast_exp(rise);
    double density = fast_exp(heights_[k] + rise / 2 - highest);
    for (int s = 0; s < kSteps; ++s, density *= gain) steps_[k * kSteps + s] = density;
  }
}

}  // namespace forebear::ages
