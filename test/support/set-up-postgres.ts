// Runs once before the tests, and starts the PostgreSQL that they share.
import { startPostgres } from './postgres.ts';
import { HAS_POSTGRES } from './postgres-programs.ts';

export default async function setUp(): Promise<(() => void) | undefined> {
  // Each of vitest's projects calls this.
  if (process.env.WAYBILL_TEST_POSTGRES !== undefined) return undefined;
  process.env.WAYBILL_TEST_POSTGRES = '';

  if (!HAS_POSTGRES) {
    console.warn(
      '\nWARNING: PostgreSQL is not installed. Its store is tested on PGlite, and the RACES between ' +
        'servers are NOT TESTED. Install PostgreSQL to run them.\n',
    );
    return undefined;
  }

  const { url, stop } = await startPostgres();
  process.env.WAYBILL_TEST_POSTGRES = url;
  return stop;
}
