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

}  // namespace mts
