import {
  type Address,
  getTypesForEIP712Domain,
  type Hex,
  hashStruct,
  keccak256,
  type TypedDataDefinition,
} from 'viem';
import type { Environment } from '../../../shared/secrets.ts';
import type { SignerConfig } from '../../../shared/signer.ts';
import type { Journal } from '../../journal/model/journal.ts';
import { ecdsaSigner } from '../ecdsa.ts';
import type { CallAtNonce, Signer } from '../signer.ts';
import { createClient } from './client.ts';
import { createRequests } from './requests.ts';

/** Fireblocks only signs. The desk journals the bytes and broadcasts them, as with any signer. */
export function createFireblocksSigner(
  {
    environment,
    journal,
    signsFor,
  }: { environment: Environment; journal: Journal; signsFor?: string },
  name: string,
  address: Address,
  config: SignerConfig<'fireblocks'>,
): Signer {
  const client = createClient(name, config, environment);
  const requests = createRequests(name, address, client, journal, signsFor);

  const bodyOf = (operation: string, note: string, message: object): object => ({
    operation,
    assetId: config.assetId,
    source: { type: 'VAULT_ACCOUNT', id: config.vaultAccountId },
    note: `Waybill, account ${name}: ${note}`,
    extraParameters: { rawMessageData: { messages: [message] } },
  });

  return {
    address,

    signTransaction(transaction) {
      const { chainId, nonce, to, gas, maxFeePerGas, maxPriorityFeePerGas } = transaction;
      const note = `a transaction to ${to} on chain ${chainId}, at nonce ${nonce}`;

      return ecdsaSigner(address, (hash) =>
        requests.sign({
          slot: slotOf(transaction),
          hash,
          terms: [callOf(transaction), ...[gas, maxFeePerGas, maxPriorityFeePerGas].map(String)],
          body: bodyOf('RAW', note, { content: hash.slice(2) }),
        }),
      ).signTransaction(transaction);
    },

    signTypedData(data) {
      const { domain = {}, primaryType } = data;
      const types = { EIP712Domain: getTypesForEIP712Domain({ domain }), ...data.types };
      const scope = hashStruct({ data: domain as never, primaryType: 'EIP712Domain', types });

      return ecdsaSigner(address, (hash) =>
        requests.sign({
          slot: `${scope} ${primaryType}`,
          hash,
          body: bodyOf('TYPED_MESSAGE', primaryType, {
            type: 'EIP712',
            content: asJson({ ...data, domain, types }),
          }),
        }),
      ).signTypedData(data);
    },

    async requestedTerms(call) {
      const [asked, ...numbers] = (await requests.termsAt(slotOf(call))) ?? [];
      if (asked !== callOf(call)) return undefined;

      const [gas = 0n, maxFeePerGas = 0n, maxPriorityFeePerGas = 0n] = numbers.map(BigInt);
      return { gas, fees: { maxFeePerGas, maxPriorityFeePerGas } };
    },
  };
}

function slotOf({ chainId, nonce }: CallAtNonce): string {
  return `${chainId} ${nonce}`;
}

function callOf({ to, value = 0n, data = '0x' }: CallAtNonce): string {
  return `${to} ${value} ${keccak256(data as Hex)}`;
}

function asJson(data: Omit<TypedDataDefinition, 'types'> & { types: object }): unknown {
  return JSON.parse(
    JSON.stringify(data, (_key, value: unknown) =>
      typeof value === 'bigint' ? `${value}` : value,
    ),
  );
}
