import { GetPublicKeyCommand, KMSClient, SignCommand, type SignRequest } from '@aws-sdk/client-kms';
import { base58 } from '@scure/base';
import { Signature } from 'ox';
import { type Address, bytesToHex, type Hex, hexToBytes } from 'viem';
import { publicKeyToAddress } from 'viem/accounts';
import { RefusedError, UnavailableError } from '../../shared/errors.ts';
import type { Family } from '../../shared/families/family.ts';
import type { SignerConfig } from '../../shared/signer.ts';
import { ecdsaSigner, ecdsaTronKey, type PlainSignature } from './ecdsa.ts';
import type { Signer, SolanaKey } from './signer.ts';

/** The SDK backs off between these, and for longer when it is throttled. */
const MOST_ATTEMPTS = 6;
const TIMEOUT_MS = 10_000;

/** For each spec of key: the length of the point that ends its SubjectPublicKeyInfo, and how it signs. */
const SPECS = {
  ECC_SECG_P256K1: { pointBytes: 65, MessageType: 'DIGEST', SigningAlgorithm: 'ECDSA_SHA_256' },
  // ED25519_PH_SHA_512 signs a digest, and Solana would not accept that signature.
  ECC_NIST_EDWARDS25519: {
    pointBytes: 32,
    MessageType: 'RAW',
    SigningAlgorithm: 'ED25519_SHA_512',
  },
} satisfies Record<string, Partial<SignRequest> & { pointBytes: number }>;

type Key = { publicKey: Uint8Array; sign(message: Uint8Array): Promise<Uint8Array> };

const BAD_CREDENTIALS = 'AWS does not accept the credentials. Renew them.';
const REFUSALS: Record<string, string> = {
  CredentialsProviderError: 'No AWS credentials were found. Sign in, or set AWS_PROFILE.',
  ExpiredTokenException: BAD_CREDENTIALS,
  InvalidSignatureException: BAD_CREDENTIALS,
  UnrecognizedClientException: BAD_CREDENTIALS,
  AccessDeniedException: 'These credentials need kms:GetPublicKey and kms:Sign on the key.',
  NotFoundException: 'There is no such key. Check its id and its region.',
  DisabledException: 'The key is disabled. Enable it.',
  KMSInvalidStateException: 'The key is not usable now. It may be pending deletion.',
};

/** Besides the EVM key it reads only that of `family`, so that one bad key stops no other chain. */
export async function createKmsSigner(
  name: string,
  { keyId, tronKeyId, solanaKeyId, region, endpoint }: SignerConfig<'aws-kms'>,
  family: Family,
): Promise<Signer> {
  const client = new KMSClient({
    region,
    endpoint,
    maxAttempts: MOST_ATTEMPTS,
    requestHandler: {
      connectionTimeout: TIMEOUT_MS,
      requestTimeout: TIMEOUT_MS,
      throwOnRequestTimeout: true,
    },
  });

  // Only the error's name is passed on: a message from AWS can quote the request's session token.
  function explain(error: unknown): never {
    const code = error instanceof Error ? error.name : 'Error';
    const refusal = REFUSALS[code];
    if (refusal) throw new RefusedError(`AWS KMS cannot sign for "${name}". ${refusal}`);
    throw new UnavailableError(`AWS KMS gave no usable answer for "${name}" (${code}). Try again.`);
  }

  async function openKey(KeyId: string, spec: keyof typeof SPECS): Promise<Key> {
    const { pointBytes, ...how } = SPECS[spec];
    const { PublicKey, KeySpec } = await client
      .send(new GetPublicKeyCommand({ KeyId }))
      .catch(explain);
    if (!PublicKey || KeySpec !== spec) {
      throw new RefusedError(
        `The KMS key ${KeyId} of "${name}" is ${KeySpec}. It must be ${spec}.`,
      );
    }

    return {
      publicKey: PublicKey.slice(-pointBytes),
      sign: (Message) =>
        client
          .send(new SignCommand({ KeyId, Message, ...how }))
          .then((answer) => answer.Signature ?? new Uint8Array(), explain),
    };
  }

  async function openEcdsa(id: string): Promise<[Address, (hash: Hex) => Promise<PlainSignature>]> {
    const { publicKey, sign } = await openKey(id, 'ECC_SECG_P256K1');

    async function signDigest(hash: Hex): Promise<PlainSignature> {
      const der = await sign(hexToBytes(hash));
      try {
        return Signature.fromDerBytes(der);
      } catch (error) {
        return explain(error);
      }
    }
    return [publicKeyToAddress(bytesToHex(publicKey)), signDigest];
  }

  async function openSolana(id: string): Promise<SolanaKey> {
    const { publicKey, sign } = await openKey(id, 'ECC_NIST_EDWARDS25519');
    return {
      address: base58.encode(publicKey),
      sign: async (message) => Buffer.from(await sign(message)),
    };
  }

  const signer = ecdsaSigner(...(await openEcdsa(keyId)));
  if (family === 'tron' && tronKeyId) signer.tron = ecdsaTronKey(...(await openEcdsa(tronKeyId)));
  if (family === 'solana' && solanaKeyId) signer.solana = await openSolana(solanaKeyId);
  return signer;
}
