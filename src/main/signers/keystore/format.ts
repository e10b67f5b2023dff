import { Keystore } from 'ox';
import { type Address, type Hex, hexToString, stringToHex } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { z } from 'zod';
import { RefusedError } from '../../../shared/errors.ts';
import { KEY_FAMILIES, type KeyFamily } from '../../../shared/keys.ts';
import { SOFTWARE_KEYS } from '../software-keys.ts';

/** Tron's secret is a secp256k1 private key, and Solana's is an Ed25519 seed. */
export type Secrets = { privateKey: Hex; tonMnemonic?: string } & { [F in KeyFamily]?: Hex };

/** Each guess costs 128 MB. ox's default, with r = 1, breaks RFC 7914, and OpenSSL refuses it. */
const SCRYPT = { n: 2 ** 17, r: 8, p: 1 };

const hex = z.string().regex(/^(?:[0-9a-f]{2})+$/i);
const count = (most: number): z.ZodInt => z.int().min(1).max(most);
const derived = { dklen: z.literal(32), salt: hex };
const sealed = {
  cipher: z.literal('aes-128-ctr'),
  ciphertext: hex,
  cipherparams: z.object({ iv: hex.length(32) }),
  mac: hex,
};

/** The bounds are far above what wallets write, and keep a damaged file from hanging the desk. */
const cryptoSchema = z.discriminatedUnion('kdf', [
  z.object({
    ...sealed,
    kdf: z.literal('scrypt'),
    kdfparams: z.object({ ...derived, n: count(2 ** 20), r: count(8), p: count(16) }),
  }),
  z.object({
    ...sealed,
    kdf: z.literal('pbkdf2'),
    kdfparams: z.object({ ...derived, c: count(10_000_000), prf: z.literal('hmac-sha256') }),
  }),
]);

const otherKeySchema = z.object({ address: z.string(), crypto: cryptoSchema }).optional();

const fileSchema = z.object({
  version: z.literal(3),
  address: z.string().optional(),
  crypto: cryptoSchema.optional(),
  // As ethers and early geth spell it.
  Crypto: cryptoSchema.optional(),
  'x-waybill-ton': cryptoSchema.optional(),
  'x-waybill-tron': otherKeySchema,
  'x-waybill-solana': otherKeySchema,
});

/** Web3 Secret Storage, version 3. Other families' secrets go in fields that other wallets ignore. */
export async function encryptKeystore(secrets: Secrets, password: string): Promise<string> {
  const { privateKey, tonMnemonic } = secrets;
  const [key, options] = await Keystore.scryptAsync({ password, ...SCRYPT });

  // Every secret is encrypted with one derived key, so each needs its own IV.
  function seal(secret: Hex): Keystore.Keystore['crypto'] {
    const iv = crypto.getRandomValues(new Uint8Array(16));
    return Keystore.encrypt(secret, key, { ...options, iv }).crypto;
  }

  const others = KEY_FAMILIES.flatMap((family) => {
    const secret = secrets[family];
    if (!secret) return [];

    const { address } = SOFTWARE_KEYS[family](secret);
    return [[`x-waybill-${family}`, { address, crypto: seal(secret) }]];
  });

  const file = {
    address: privateKeyToAddress(privateKey).slice(2).toLowerCase(),
    ...Keystore.encrypt(privateKey, key, options),
    ...(tonMnemonic && { 'x-waybill-ton': seal(stringToHex(tonMnemonic)) }),
    ...Object.fromEntries(others),
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}

/** No library's error gets out of here, since one could quote the file or the key. */
export async function decryptKeystore(
  label: string,
  text: string,
  password: string,
): Promise<Secrets> {
  const damaged = new RefusedError(
    `Cannot read ${label}: it is damaged, or not a version 3 keystore.`,
  );
  const file = attempt(() => fileSchema.parse(JSON.parse(text)), damaged);
  const main = file.crypto ?? file.Crypto;
  if (!main) throw damaged;

  const whole = (crypto: typeof main): Keystore.Keystore => ({ crypto, id: '', version: 3 });
  const key = await Keystore.toKeyAsync(whole(main), { password }).catch(() => {
    throw damaged;
  });
  const wrong = new RefusedError(`That passphrase does not open ${label}.`);
  const privateKey = attempt(() => Keystore.decrypt(whole(main), key), wrong);

  // The format's MAC leaves out the IV, and a damaged IV gives another key without complaint.
  const address: Address = attempt(() => privateKeyToAddress(privateKey), damaged);
  if (file.address && !address.toLowerCase().endsWith(file.address.toLowerCase())) throw damaged;

  const ton = file['x-waybill-ton'];
  const tonMnemonic = ton && hexToString(attempt(() => Keystore.decrypt(whole(ton), key), damaged));
  const secrets: Secrets = { privateKey, tonMnemonic };

  for (const family of KEY_FAMILIES) {
    const stored = file[`x-waybill-${family}`];
    if (!stored) continue;

    const secret = attempt(() => Keystore.decrypt(whole(stored.crypto), key), damaged);
    if (attempt(() => SOFTWARE_KEYS[family](secret), damaged).address !== stored.address)
      throw damaged;
    secrets[family] = secret;
  }
  return secrets;
}

function attempt<T>(work: () => T, otherwise: Error): T {
  try {
    return work();
  } catch {
    throw otherwise;
  }
}
