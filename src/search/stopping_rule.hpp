// When have enough views been clean to bear out a rate of fights?
//
// The claim is that fewer than 1 view in N / ln(20) fights. A driver at exactly that rate gives N clean views
// in a row one time in 20, so N clean views are 95% confidence.
//
// Where some fights may be set aside as outliers, the rule is Wald's sequential probability ratio test
// ("Sequential Tests of Statistical Hypotheses", 1945). It accepts once the views so far are 20 times as
// likely under r times the claimed rate as under the claimed rate. With k outliers, that takes
//
//     N (1 + k ln(1 / r) / ln(20)) / (1 - r)
//
// clean views. At the claimed rate, the ratio reaches 20 at most one time in 20, however long the test goes
// on.
#pragma once

#include <cmath>

namespace mts {

class StoppingRule {
public:
    // `weight` is the share of the claim that these views bear: those of a short octave count for less.
    StoppingRule(int views, bool allows_outliers, double weight = 1)
        : views_(views), weight_(weight), ratio_(allows_outliers ? hoped_for_ratio : 0) {}

    void add_clean(int count) { clean_ += count; }
    void add_outliers(int count) { outliers_ += count; }

    // The test has two parts. The first has N views and those that outliers cost. The rest are the price of
    // allowing outliers at all.
    int first_part_left() const { return static_cast<int>(views_ * (1 + weight_ * outlier_cost())) - clean_; }
    int views_left() const {
        return first_part_left() + static_cast<int>(std::ceil(views_ * weight_ * ratio_ / (1 - ratio_)));
    }
    bool is_finished() const { return views_left() <= 0; }

    // A driver at exactly the claimed rate fights in one view of this many.
    static double views_per_fight(int views) { return views / std::log(20.0); }

private:
    // Wald's r. A smaller one makes a run without outliers shorter, and each outlier dearer. With this one,
    // they take 11% and 85% more views.
    static constexpr double hoped_for_ratio = 0.1;

    double outlier_cost() const {
        return outliers_ == 0 ? 0 : outliers_ * -std::log(ratio_) / std::log(20.0) / (1 - ratio_);
    }

    int views_;
    double weight_;
    double ratio_;
    int clean_ = 0;
    int outliers_ = 0;
};

}  // namespace mts
