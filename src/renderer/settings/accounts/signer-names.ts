import type { SignerConfig } from '../../../shared/signer.ts';

export const SIGNER_NAMES: Record<SignerConfig['kind'], string> = {
  practice: 'Practice key',
  keystore: 'Keystore',
  ledger: 'Ledger',
  'aws-kms': 'AWS KMS',
  fireblocks: 'Fireblocks',
  pkcs11: 'PKCS #11 token',
  safe: 'Safe',
  tonconnect: 'TON wallet app',
  watch: 'Watch only',
};
