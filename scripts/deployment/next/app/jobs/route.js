import jobs from '../../jobs.js';
import * as modules from '../../modules.mjs';

export const dynamic = 'force-dynamic';

export async function GET() {
  return Response.json(await jobs(modules));
}
