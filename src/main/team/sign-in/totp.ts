import { timingSafeEqual } from 'node:crypto';
import { createOTP } from '@better-auth/utils/otp';
import type { TeamDb } from '../tables.ts';

const STEP_MS = 30_000;

const MOST_ATTEMPTS = 5;
const LOCK_MINUTES = 15;

export const ABOUT_CODES = `A code works once. After ${MOST_ATTEMPTS} wrong ones, wait ${LOCK_MINUTES} minutes.`;

/** The step whose code this is, or null. A phone's clock may be off by one step. */
export async function stepOf(secret: string, code: string, now: Date): Promise<number | null> {
  const given = Buffer.from(code.replaceAll(' ', ''));
  const current = Math.floor(now.getTime() / STEP_MS);

  for (const step of [current + 1, current, current - 1]) {
    const expected = Buffer.from(await createOTP(secret).hotp(step));
    if (given.length === expected.length && timingSafeEqual(given, expected)) return step;
  }
  return null;
}

/**
 * Each check is one conditional write, so neither parallel requests nor a second server gain a
 * guess, or use a code twice.
 */
export async function spendCode(
  db: TeamDb,
  login: string,
  step: number | null,
  now: Date,
): Promise<boolean> {
  const row = db.updateTable('auth_passwords').where('userId', '=', login);
  const lockedSince = new Date(now.getTime() - LOCK_MINUTES * 60_000).toISOString();

  const attempt = await row
    .set((eb) => ({ attempts: eb('attempts', '+', 1), attempted_at: now.toISOString() }))
    .where((eb) => eb('attempts', '<', MOST_ATTEMPTS).or('attempted_at', '<', lockedSince))
    .executeTakeFirst();
  if (attempt.numUpdatedRows !== 1n || step === null) return false;

  const spent = row.set({ last_step: step, attempts: 0 }).where('last_step', '<', step);
  return (await spent.executeTakeFirst()).numUpdatedRows === 1n;
}
