#include "core/techniques.hpp"

#include <utility>

namespace kss {
namespace {

Features unsupported(const Switches& switches, size_t row, Features features) {
    if (!switches.doubted || switches.doubted->row() == row) features |= switches.feigned;
    return features & ~kTechniques[row].supports;
}

}  // namespace

Techniques Switches::allow(Features features) const {
    Techniques allowed = techniques;
    for (size_t row = 0; row < kTechniques.size() && (features | feigned) != 0; ++row) {
        if (unsupported(*this, row, features) != 0) allowed.off_[row] = true;
    }
    return allowed;
}

void Switches::require(Technique technique, Features features, std::string_view refusal) const {
    const Features lacking = unsupported(*this, technique.row(), features);
    if (lacking == 0 && techniques.uses(technique)) return;
    std::string message = std::string(refusal) + (lacking == 0 ? " any problem, as it is switched off" : "");
    const char* joint = " a problem with ";
    for (size_t bit = 0; bit < kFeatureNames.size(); ++bit) {
        if ((lacking >> bit & 1) != 0) message += std::exchange(joint, " and ") + std::string(kFeatureNames[bit]);
    }
    throw std::invalid_argument(message);
}

}  // namespace kss
