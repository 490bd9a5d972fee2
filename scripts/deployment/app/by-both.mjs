// An application that imports the package, with a dependency that requires it.
import assert from 'node:assert/strict';
import { HeaderMap } from 'multidict-native';

import './by-import.mjs';
import dependency from './dependency.js';

assert.equal(dependency.HeaderMap, HeaderMap);
