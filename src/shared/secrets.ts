import { z } from 'zod';
import type { RailSecretName } from './rails.ts';

/** A secret's name is also its environment variable. */
export type SecretName =
  RailSecretName | 'WAYBILL_PKCS11_PIN' | `WAYBILL_FIREBLOCKS_${'API' | 'SECRET'}_KEY`;

/** Every rail's secret has this form, by which `withoutSecrets` knows it. */
export type ApiKeyName = `WAYBILL_${string}_API_KEY`;

export type Secret = { name: SecretName; title: string };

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
  secrets: (Secret & { place: SecretPlace })[];
};

/** For a child process that has no use for them. */
export function withoutSecrets(
  variables: Readonly<Record<string, string | undefined>>,
): Record<string, string | undefined> {
  const secret = /^WAYBILL_(PASSPHRASE|TOKEN|PKCS11_PIN|.*_(API|SECRET)_KEY)$/;
  return Object.fromEntries(Object.entries(variables).filter(([name]) => !secret.test(name)));
}
