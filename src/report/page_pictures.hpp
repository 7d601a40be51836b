// The pictures that a result names, to go inside the page.
#pragma once

#include "core/cell.hpp"

namespace mts {

class PagePictures {
public:
    // Its place in rows(), or nothing, with a warning, if it cannot be shown. A result from someone else must
    // not put just any file of this machine into a page, so only a PNG under its folder or the current one
    // is.
    Cell add(const std::string& result, const std::string& picture);

    const Rows& rows() const { return rows_; }

private:
    Rows rows_;
    std::map<std::string, Cell> places_;
};

}  // namespace mts
