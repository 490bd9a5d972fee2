// The yardstick for load.mjs.
