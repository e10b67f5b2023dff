import { z } from 'zod';

/** Each secret that the desk reads by name, which is also its environment variable. */
export const SECRETS = {
  WAYBILL_ECO_API_KEY: 'Eco API key',
  WAYBILL_ACROSS_API_KEY: 'Across API key',
  WAYBILL_OIF_API_KEY: 'OIF solver token',
  WAYBILL_RELAY_API_KEY: 'Relay API key',
  WAYBILL_TRAILS_API_KEY: 'Trails API key',
  WAYBILL_POLYMER_API_KEY: 'Polymer API key',
  WAYBILL_PKCS11_PIN: 'PKCS #11 PIN',
} as const;

export type SecretName = keyof typeof SECRETS;

export const SECRET_NAMES = Object.keys(SECRETS) as SecretName[];

/** Each from the system's store if it is there, and otherwise from its variable. */
export type Environment = Readonly<Partial<Record<SecretName, string>>>;

/** A key goes into a header, and `fetch` quotes one that it cannot send. */
export const secretSchema = z
  .string()
  .regex(/^\P{Cc}{1,4000}$/u, 'expected one line of up to 4,000 characters');

/** `unreadable`: the secret is in the store, which refused to decrypt it. */
export type SecretPlace = 'store' | 'unreadable' | 'environment' | 'unset';

/** Whether and where each secret is set. It never includes a value. */
export type SecretsView = {
  /** Why nothing can be stored. Null where it can. */
  refusal: string | null;
  secrets: { name: SecretName; place: SecretPlace }[];
};

/** For a child process that has no use for them. */
export function withoutSecrets(
  variables: Readonly<Record<string, string | undefined>>,
): Record<string, string | undefined> {
  const secret = new Set<string>(['WAYBILL_PASSPHRASE', ...SECRET_NAMES]);
  return Object.fromEntries(Object.entries(variables).filter(([name]) => !secret.has(name)));
}
