// A WebAuthn authenticator in software. Unlike a browser's, it can leave its user unverified.
import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { INVITATION_HEADER } from '../../src/shared/team.ts';
import type { Visitor } from './sign-in.ts';

const [PRESENT, VERIFIED, HAS_KEY] = [0x01, 0x04, 0x40];

const hex = (text: string) => Buffer.from(text, 'hex');
const sha256 = (data: Buffer | string) => createHash('sha256').update(data).digest();
const encode = (bytes: Buffer) => bytes.toString('base64url');

/** Each method gives the server's last answer. */
export function newPasskey(origin: string) {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const id = randomBytes(16);
  const credential = { id: encode(id), rawId: encode(id), type: 'public-key' };

  const clientData = (type: string, challenge: string) =>
    Buffer.from(JSON.stringify({ type, challenge, origin }));
  /** The counter stays zero, as a synced passkey's does. */
  const header = (flags: number, isVerified: boolean) =>
    Buffer.concat([
      sha256(new URL(origin).hostname),
      Buffer.of(flags | (isVerified ? VERIFIED : 0)),
      hex('00000000'),
    ]);

  return {
    async register({ ask }: Visitor, link = '', isVerified = true) {
      const headers = { [INVITATION_HEADER]: link.split('/').at(-1)! };
      const options = await ask('/auth/passkey/generate-register-options', undefined, headers);
      if (options.status !== 200) return options;

      // In CBOR, {kty: EC2, alg: ES256, crv: P-256, x, y}, and then {fmt: "none", attStmt: {}, authData}.
      const point = publicKey.export({ type: 'spki', format: 'der' }).subarray(-64);
      const key = [
        hex('a5010203262001215820'),
        point.subarray(0, 32),
        hex('225820'),
        point.subarray(32),
      ];
      const data = Buffer.concat([
        header(PRESENT | HAS_KEY, isVerified),
        Buffer.alloc(16),
        hex('0010'),
        id,
        ...key,
      ]);
      const start = hex('a363666d74646e6f6e656761747453746d74a068617574684461746158');

      const response = {
        clientDataJSON: encode(clientData('webauthn.create', options.json.challenge)),
        attestationObject: encode(Buffer.concat([start, Buffer.of(data.length), data])),
      };
      return ask(
        '/auth/passkey/verify-registration',
        { response: { ...credential, response }, createSession: true },
        headers,
      );
    },

    async prove({ ask }: Visitor, isVerified = true) {
      const { challenge } = (await ask('/auth/passkey/generate-authenticate-options')).json;
      const [client, data] = [clientData('webauthn.get', challenge), header(PRESENT, isVerified)];

      const response = {
        clientDataJSON: encode(client),
        authenticatorData: encode(data),
        signature: encode(sign('sha256', Buffer.concat([data, sha256(client)]), privateKey)),
      };
      return ask('/auth/passkey/verify-authentication', { response: { ...credential, response } });
    },
  };
}
