// What a scan of several models leaves behind if it is interrupted, times out or crashes.
#pragma once

#include "cli/output.hpp"
#include "platform/files.hpp"
#include "results/scan.hpp"

namespace mts {

// Keeps the finished models' rows, after a first row that fails.
class UnfinishedScan {
public:
    explicit UnfinishedScan(const Outputs& outputs);

    void add(const std::vector<ScannedPair>& rows);
    std::string where() const {
        return fmt::format("The rows of the models that are finished are in {}", path_);
    }
    void finish() { file_.remove(); }

private:
    std::string path_;
    AppendFile file_;
    const PrivatePaths& private_paths_;
};

}  // namespace mts
