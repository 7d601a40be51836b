// Where a model flickers, for other programs to show or to mend.
#pragma once

#include "results/gate.hpp"
#include "scan_report/wording.hpp"

namespace mts {

// A GLB file of the patches that flicker, in the model's own coordinates, with a node for each row that
// fails.
std::string marked_model(const ScanJob& job, const Scan& scan, const std::vector<ScannedPair>& rows);

// The triangles of the pair's two parts that lie close.
std::vector<FaceList> face_lists(const World& world, const PartPair& pair);

}  // namespace mts
