import type { Secret, SecretName } from '../../../shared/secrets.ts';
import { RAIL_SECRETS } from '../../rails/definitions.ts';

/** Each secret that the desk reads by name. */
export const SECRETS: readonly Secret[] = [
  ...RAIL_SECRETS,
  { name: 'WAYBILL_PKCS11_PIN', title: 'PKCS #11 PIN' },
  { name: 'WAYBILL_FIREBLOCKS_API_KEY', title: 'Fireblocks API key' },
  { name: 'WAYBILL_FIREBLOCKS_SECRET_KEY', title: 'Fireblocks secret key' },
];

export const SECRET_NAMES: readonly SecretName[] = SECRETS.map(({ name }) => name);
