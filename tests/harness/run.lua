-- Runs one file of tests: meshkov tests/harness/run.lua file=tests/cli/run_test.lua [only=text]
local case = require "meshkov.runtime.case"
local harness = require "harness"

local p = require "meshkov.runtime.params" {
  file = "", -- the file of tests
  only = "", -- run only the tests whose names hold this text
}

local script = case.require(p.file)
package.path = script.path:gsub("[^/]*$", "?.lua;", 1) .. package.path
case.execute(script)
os.exit(harness.run_all(p.only))
