import type { Environment } from '../../shared/secrets.ts';

/** The practice network's Relay, like the real one, wants a key, and it takes any. */
export function withPracticeKeys(environment: Environment): Environment {
  return {
    ...environment,
    WAYBILL_RELAY_API_KEY: environment.WAYBILL_RELAY_API_KEY ?? 'practice-api-key',
  };
}
