import { identify } from '../hash';
import { insert, link } from '../linking';
import type { Engine, FormScanners } from '../types';
import { scanHeaders } from './header-block';
import { scanParts } from './multipart';
import { rebuild } from './rebuild';
import { decodeQuery } from './urlencoded';

/** The engine that needs no binary. */
export const fallbackEngine: Engine = { identify, insert, link, rebuild, scanHeaders };
export const fallbackFormScanners: FormScanners = { decodeQuery, scanParts };
