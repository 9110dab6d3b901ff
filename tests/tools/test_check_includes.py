from check_includes import findings


def including(*paths):
    return "".join(f'#include "{path}"\n' for path in paths)


def test_it_finds_the_wrong_direction_and_circles():
    sound = {
        "rest/api.cpp": including("host/store/a.hpp", "rest/gate.hpp"),
        "host/store/a.hpp": including("host/base/b.hpp", "driver/abi.hpp"),
    }
    assert findings(sound) == []
    assert findings(sound | {"pqdif/x.cpp": including("host/base/b.hpp")}) == [
        "pqdif/x.cpp: pqdif/ may not include host/base/b.hpp"
    ]
    (circle,) = findings(sound | {"host/base/b.hpp": including("host/store/a.hpp")})
    assert "host/base" in circle and "host/store" in circle
