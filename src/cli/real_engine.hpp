// advise --renderer: the user's engine gives the verdict, and confirms each fix that the protocol can ask
// for.
#pragma once

#include "cli/bench.hpp"

namespace mts {

class RealEngine {
public:
    // Starts the adapter.
    explicit RealEngine(BenchRequest request);

    const Introduction& introduction() const { return introduction_; }
    const std::string& where() const { return where_; }
    Setup with_its_camera(const Setup& model) const;

    Check check(const Requirements& requirements) {
        return check_in(started_with(request_.engine->asked), requirements);
    }
    Check safe_gap(double distance, std::optional<double> nearest);

    // Measures in the engine those fixes that it can be asked for, and strengthens or drops one that fails
    // there. Every fix that is left says where it was confirmed. With `finds_gap`, their gaps are results and
    // not demands.
    void confirm(std::vector<Fix>& fixes, const Question& question, bool finds_gap);

private:
    // The protocol sets the camera only at the start, so this ends an adapter that has another.
    const Bench& started_with(const Setup& asked);
    Check check_in(const Bench& engine, const Requirements& requirements) const;
    std::optional<Fix> measured_in_engine(const Fix& fix, Question question, bool finds_gap);

    BenchRequest request_;  // as the user asked
    std::optional<Bench> running_;
    std::string running_with_;
    Introduction introduction_;
    std::string where_;
};

}  // namespace mts
