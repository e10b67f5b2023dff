import { Button, Group, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Api } from '../../../main/api/client.ts';
import { parseAnyAddress } from '../../../shared/families/addresses.ts';
import { looksLikeTonAddress, NATIVE_TON } from '../../../shared/families/ton-address.ts';
import { type Parsed, quoted } from '../../../shared/parsed.ts';
import { useApi } from '../../api/api.tsx';
import { familyOn, useNetwork } from '../../api/network.ts';
import { useAction } from '../../api/use-action.ts';
import { Copyable } from '../../components/copyable.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { Failure } from '../../components/failure.tsx';
import { Form } from '../../components/form/form.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { Topic } from '../../settings/topic.tsx';

type Mapping = Awaited<ReturnType<Api['map']>>;
type Question = { address: string; item: bigint | undefined };

/** Finds a token's or an NFT's address on the other side of TAC's bridge. */
export function AddressMap({ chain }: { chain?: string }): ReactNode {
  const network = useNetwork();
  const family = familyOn(network, chain ?? null);
  return network.bridge && family !== 'tron' && family !== 'solana' && <MapForm />;
}

function MapForm(): ReactNode {
  const api = useApi();
  const fields = useFields<Question>({
    address: { initial: '', parse: parseAsset },
    item: { initial: '', parse: parseItem },
  });
  const map = useAction(async (asked: Question) => ({ asked, found: await api.map.call(asked) }));

  // A result is shown only beside the address it was asked for, or it could be copied by mistake.
  const { asked, found } = map.result ?? {};
  const current = asked?.address === fields.values?.address && asked?.item === fields.values?.item;

  return (
    <Topic
      title="Map an address across the bridge"
      about="A token or an NFT has one address on TON, and another on TAC."
    >
      <Form fields={fields} onSubmit={map.run}>
        <Group align="start" gap={12} wrap="nowrap">
          <TextInput
            label="Token, collection or item"
            placeholder="EQ…, 0x… or TON"
            styles={HEX_INPUT}
            flex={1}
            {...fields.bind('address')}
          />
          <TextInput label="Item number" placeholder="Optional" w={140} {...fields.bind('item')} />
        </Group>
        <Group>
          <Button type="submit" size="xs" loading={map.busy}>
            Map it
          </Button>
        </Group>
      </Form>
      <Failure title="It could not be mapped" error={map.error} />
      <div role="status">{found && current && <Answer mapping={found} />}</div>
    </Topic>
  );
}

function Answer({ mapping: { kind, origin, ton, tac, item } }: { mapping: Mapping }): ReactNode {
  return (
    <Facts>
      <Fact label="Kind">{kind === 'nft' ? 'NFT collection' : 'Token'}</Fact>
      <Fact label="Comes from">
        {origin === 'ton' ? 'TON, and is wrapped on TAC' : 'TAC, and is wrapped on TON'}
      </Fact>
      <Fact label="On TON">
        {ton === NATIVE_TON ? 'TON itself' : <Copyable value={ton} whole />}
      </Fact>
      <Fact label="On TAC">
        <Copyable value={tac} whole />
      </Fact>
      <Fact label="Item on TON">{item && <Copyable value={item.ton} whole />}</Fact>
      <Fact label="Item’s id on TAC">{item && <Copyable value={`${item.index}`} whole />}</Fact>
    </Facts>
  );
}

function parseAsset(text: string): Parsed<string> {
  if (/^(ton|native)$/i.test(text)) return { value: NATIVE_TON };
  if (text.startsWith('0x') || looksLikeTonAddress(text)) return parseAnyAddress(text);
  return { error: 'Give a whole address on TON or on TAC, or the word TON.' };
}

function parseItem(text: string): Parsed<bigint | undefined> {
  if (text === '') return { value: undefined };
  return /^\d{1,77}$/.test(text)
    ? { value: BigInt(text) }
    : { error: `${quoted(text)} is not a whole number.` };
}
