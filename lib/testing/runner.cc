// SPDX-License-Identifier: GPL-3.0-or-later

// Runs what the arguments name, as `qa_suite` or `qa_suite.test`, or everything.

#include "testing/testing.h"
#include <cppunit/TestCase.h>
#include <cppunit/TextTestRunner.h>
#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

namespace gr::gsfim::core {
namespace {

struct registered_test {
    std::string suite;
    std::string name;
    void (*body)();
};

std::vector<registered_test>& registered_tests()
{
    static std::vector<registered_test> tests;
    return tests;
}

class function_test : public CppUnit::TestCase
{
public:
    explicit function_test(const registered_test& test)
        : TestCase(test.suite + "." + test.name), d_body(test.body)
    {
    }
    void runTest() override { d_body(); }

private:
    void (*d_body)();
};

bool run_suites(const std::vector<std::string>& names)
{
    CppUnit::TextTestRunner runner;
    bool found = false;
    const auto is_named = [&](const std::string& name) {
        return std::count(names.begin(), names.end(), name) > 0;
    };
    for (const auto& test : registered_tests()) {
        if (names.empty() || is_named(test.suite) ||
            is_named(test.suite + "." + test.name)) {
            runner.addTest(new function_test(test));
            found = true;
        }
    }
    return runner.run() && found;
}

} // namespace

bool register_test(const char* file, const char* name, void (*body)())
{
    registered_tests().push_back({ std::filesystem::path(file).stem(), name, body });
    return true;
}

} // namespace gr::gsfim::core

int main(int argc, char** argv)
{
    return gr::gsfim::core::run_suites({ argv + 1, argv + argc }) ? 0 : 1;
}
