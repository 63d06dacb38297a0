// Signed sums alone.
#include "search/ratio/signed_sums.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("signed sums settle a problem alone") {
    check_settles_alone(make_signed_sums);
}

}  // namespace kss::testing
