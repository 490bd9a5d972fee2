// The yardstick for load.js.
