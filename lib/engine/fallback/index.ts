import type { Engine } from '../types';
import { scanHeaders } from './header-block';
import { identify } from './identity';
import { insert, rebuild } from './table';
import { decodeQuery } from './urlencoded';

/** The engine that needs no binary. */
export const fallbackEngine: Engine = { identify, insert, rebuild, scanHeaders, decodeQuery };
