// The engine that runs the cover search, by Schreiber, Korf and Moffitt's cached iterative weakening.
//
// Listing subsets is the costly part when values are wide, so it is done once, into a Catalogue, for a goal some way
// past the bound. That catalogue holds every pattern of every answer that meets its goal or a harder one. Cover
// searches then try those goals from the hardest on. If all are refuted, a larger catalogue is listed.
//
// With wide values, a long attempt is divided into two cases (waste_case.hpp), which are searched side by side. Where
// groups are small and attempts have become costly, each starts with an LP instead (catalogue_lp.hpp).
#pragma once

#include "search/engine.hpp"

namespace kss {

// The instance is not ratio-like, more than one subset must be chosen, and the cover search can hold its items.
bool cover_engine_applies(const EngineContext& context);
std::unique_ptr<Engine> make_cover_engine(const EngineContext& context);

}  // namespace kss
