// A stand-in for AWS KMS on loopback. It speaks the JSON protocol for a secp256k1 key and
// an Ed25519 key.
import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { Secp256k1, Signature } from 'ox';
import type { Hex } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { vi } from 'vitest';
import { CURVE_ORDER } from '../../src/main/signers/ecdsa.ts';

const SECP256K1_SPKI = '3056301006072a8648ce3d020106052b8104000a034200';

export const KMS_KEY = 'alias/treasury';
export const KMS_ED25519_KEY = 'alias/treasury-ed25519';

export const AWS_SECRETS = {
  AWS_SECRET_ACCESS_KEY: 'a-secret-for-tests',
  AWS_SESSION_TOKEN: 'a-test-token',
};

/** Keeps the SDK from looking for credentials anywhere else. `folder` is the test's own. */
export function stubAwsCredentials(folder: string): void {
  const env = {
    ...AWS_SECRETS,
    AWS_ACCESS_KEY_ID: 'test',
    AWS_PROFILE: undefined,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: join(folder, 'absent'),
    AWS_SHARED_CREDENTIALS_FILE: join(folder, 'absent'),
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
}

type Body = Record<string, string>;

export async function startKms(privateKey: Hex) {
  const state = { throttle: 0, high: 0, low: 0, denied: false, signsWith: privateKey };
  const point = privateKeyToAccount(privateKey).publicKey.slice(2);
  const base64 = (hex: string) => Buffer.from(hex, 'hex').toString('base64');

  const ed25519 = generateKeyPairSync('ed25519');
  const ed25519Spki = ed25519.publicKey.export({ format: 'der', type: 'spki' });

  function answerEd25519(target: unknown, body: Body): Body {
    if (target === 'TrentService.GetPublicKey')
      return { KeySpec: 'ECC_NIST_EDWARDS25519', PublicKey: ed25519Spki.toString('base64') };

    const message = Buffer.from(body.Message!, 'base64');
    const asked = `${target} ${body.MessageType} ${body.SigningAlgorithm}`;
    if (asked !== 'TrentService.Sign RAW ED25519_SHA_512' || message.length > 4_096)
      return { __type: 'ValidationException' };
    return { Signature: sign(null, message, ed25519.privateKey).toString('base64') };
  }

  function answer(target: unknown, body: Body, token: unknown): Body {
    if (state.denied) return { __type: 'InvalidSignatureException', message: `token: ${token}` };
    if (body.KeyId === KMS_ED25519_KEY) return answerEd25519(target, body);
    if (body.KeyId !== KMS_KEY) return { __type: 'NotFoundException' };
    if (target === 'TrentService.GetPublicKey') {
      return { KeySpec: 'ECC_SECG_P256K1', PublicKey: base64(SECP256K1_SPKI + point) };
    }

    const asked = `${target} ${body.MessageType} ${body.SigningAlgorithm}`;
    if (asked !== 'TrentService.Sign DIGEST ECDSA_SHA_256')
      return { __type: 'ValidationException' };
    if (state.throttle > 0) {
      state.throttle--;
      return { __type: 'ThrottlingException' };
    }

    const payload = Buffer.from(body.Message!, 'base64');
    const { r, s } = Secp256k1.sign({ payload, privateKey: state.signsWith });
    const side = state.high > state.low ? 'low' : 'high';
    state[side]++;

    const der = Signature.toDerHex({ r, s: side === 'high' ? CURVE_ORDER - s : s });
    return { Signature: base64(der.slice(2)) };
  }

  const server = createServer(async (request, response) => {
    const { 'x-amz-target': target, 'x-amz-security-token': token } = request.headers;
    const reply = answer(target, (await json(request)) as Body, token);

    response.writeHead(reply.__type ? 400 : 200, { 'content-type': 'application/x-amz-json-1.1' });
    response.end(JSON.stringify(reply));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    state,
    ed25519PublicKey: ed25519Spki.subarray(-32),
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
