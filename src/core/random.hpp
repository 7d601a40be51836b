// Random numbers that are the same on every platform, so that a view can be replayed from its number.
#pragma once

#include <cmath>
#include <cstdint>

namespace mts {

// SplitMix64: Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators", 2014.
class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) { state_ = next(); }

    // From `low`, and below `high`.
    double uniform(double low = 0, double high = 1) {
        return low + (high - low) * (static_cast<double>(next() >> 11) * 0x1p-53);
    }

    // From 1 down to 2^-octaves, with each octave as likely as the next. Without exp(), whose last bit
    // differs between C libraries.
    double fraction(int octaves) {
        const int exponent = static_cast<int>(uniform(0, octaves));
        return std::ldexp(uniform(0.5, 1), -exponent);
    }

    bool chance(double share) { return uniform() < share; }

private:
    std::uint64_t next() {
        std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }

    std::uint64_t state_;
};

// A random length above `limit / 2` and up to `limit`, which `seed` decides. Only its power of two depends on
// the limit. So a smaller limit gives either the very same length or one that is exactly half as long, which
// rounds the same way: a check of a nearer distance cannot have other luck.
inline double seeded_distance_up_to(int seed, double limit) {
    // Few enough bits that float32 holds it.
    const double mantissa =
        std::floor(Random(~static_cast<std::uint64_t>(seed)).uniform(1, 2) * 0x1p20) * 0x1p-20;
    const double length = std::ldexp(mantissa, std::ilogb(limit));
    return length <= limit ? length : length / 2;
}

}  // namespace mts
