import { base58 } from '@scure/base';
import { type Address, bytesToHex, type Hex } from 'viem';
import { publicKeyToAddress } from 'viem/accounts';
import { RefusedError } from '../../../shared/errors.ts';
import type { Family } from '../../../shared/families/family.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { SignerConfig } from '../../../shared/signer.ts';
import { ecdsaSigner, ecdsaTronKey, type PlainSignature, splitSignature } from '../ecdsa.ts';
import type { Signer } from '../signer.ts';
import type { Handle } from './library.ts';
import { type Session, type Token, withSession } from './session.ts';

const CKA = { CLASS: 0x0, LABEL: 0x3, EC_PARAMS: 0x180, EC_POINT: 0x181 };
const CKO = { public: 2, private: 3 };
const SIGNATURE_BYTES = 64;

/** `params` are a curve's names in DER. Ed25519 goes by its OID, or by the text "edwards25519". */
const CURVES = {
  secp256k1: { mechanism: 0x1041, pointBytes: 65, params: ['06052b8104000a'] },
  Ed25519: {
    mechanism: 0x1057,
    pointBytes: 32,
    params: ['06032b6570', '130c656477617264733235353139'],
  },
};

type Key = { publicKey: Buffer; sign(data: Buffer): Promise<Buffer> };

/** Besides the EVM key it reads only that of `family`, so that one bad key stops no other chain. */
export function createPkcs11Signer(
  name: string,
  config: SignerConfig<'pkcs11'>,
  pin: string | undefined,
  family: Family,
): Signer {
  if (!pin)
    throw new RefusedError(
      `The token of "${name}" needs its PIN. Set it in Settings, or in WAYBILL_PKCS11_PIN.`,
    );

  const token = { module: config.module, token: config.token, pin };
  const { tonKey, tronKey, solanaKey } = config;

  const signer = ecdsaSigner(...openEcdsa(token, config.key));
  if (family === 'ton' && tonKey) signer.ton = openKey(token, tonKey, 'Ed25519');
  if (family === 'tron' && tronKey) signer.tron = ecdsaTronKey(...openEcdsa(token, tronKey));
  if (family === 'solana' && solanaKey) {
    const { publicKey, sign } = openKey(token, solanaKey, 'Ed25519');
    signer.solana = { address: base58.encode(publicKey), sign };
  }
  return signer;
}

function openEcdsa(token: Token, label: string): [Address, (hash: Hex) => Promise<PlainSignature>] {
  const { publicKey, sign } = openKey(token, label, 'secp256k1');
  return [
    publicKeyToAddress(bytesToHex(publicKey)),
    async (hash) => splitSignature(await sign(Buffer.from(hash.slice(2), 'hex'))),
  ];
}

function openKey(token: Token, label: string, curve: keyof typeof CURVES): Key {
  const { mechanism, pointBytes, params } = CURVES[curve];

  const [named, point] = withSession(token, (session) =>
    session.library.C_GetAttributeValue(session.handle, find(session, 'public', label), [
      { type: CKA.EC_PARAMS },
      { type: CKA.EC_POINT },
    ]),
  );
  if (!named || !point || !params.includes(named.value.toString('hex'))) {
    throw new RefusedError(`The token's key ${quoted(label)} is not on the curve ${curve}.`);
  }

  return {
    // Most modules wrap the point in a DER octet string, and some do not.
    publicKey: point.value.subarray(-pointBytes),
    sign: async (data) =>
      withSession(token, (session) => {
        const { library, handle } = session;
        library.C_SignInit(handle, { mechanism }, find(session, 'private', label));
        return library.C_Sign(handle, data, Buffer.alloc(SIGNATURE_BYTES));
      }),
  };
}

function find({ library, handle }: Session, half: keyof typeof CKO, label: string): Handle {
  library.C_FindObjectsInit(handle, [
    { type: CKA.CLASS, value: CKO[half] },
    { type: CKA.LABEL, value: label },
  ]);
  const [found, another] = library.C_FindObjects(handle, 2);
  library.C_FindObjectsFinal(handle);

  if (found && !another) return found;
  throw new RefusedError(
    `The token has ${found ? 'more than one' : 'no'} ${half} key labelled ${quoted(label)}.`,
  );
}
