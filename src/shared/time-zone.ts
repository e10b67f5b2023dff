import { z } from 'zod';

export function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

export const timeZoneSchema = z
  .string()
  .refine(isTimeZone, 'expected a time zone such as "Europe/Berlin"');

const QUARTER_HOUR_MS = 900_000;

/** No zone is further ahead of UTC. */
const MOST_AHEAD_MS = 14 * 3_600_000;

/** The first instant of a day such as `2027-01-15`. With no zone, it is this machine's. */
export function startOfDay(day: string, timeZone: string | undefined): Date {
  // Canada writes dates as ISO 8601 does.
  const { format } = new Intl.DateTimeFormat('en-CA', { timeZone });

  // Stepping finds it even where summer time begins at midnight.
  let time = Date.parse(day) - MOST_AHEAD_MS;
  while (format(time) < day) time += QUARTER_HOUR_MS;
  return new Date(time);
}
