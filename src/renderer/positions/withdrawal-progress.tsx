import { Button, Group, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { formatMoney, type Money, plainAmount } from '../../shared/amount.ts';
import type { Position, WithdrawalView } from '../../shared/positions.ts';
import { properName } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useNetwork } from '../api/network.ts';
import { Copyable } from '../components/copyable.tsx';
import { ExplorerLink } from '../components/explorer-link.tsx';
import { Fact, Facts } from '../components/facts.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Notice } from '../components/notice.tsx';
import { useStorePreference } from '../components/preferences/preference.ts';
import { BLANK_FORM, STORED_FORM, tokensOn } from '../compose/form.ts';
import { paths } from '../routing/paths.ts';

type Props = { id: string; position: Position; onClose(): void };

/** Follows a signed withdrawal to its block, and then offers to send on what arrived. */
export function WithdrawalProgress({ id, position, onClose }: Props): ReactNode {
  const { account, chain, token } = position;
  const [, navigate] = useLocation();
  const store = useStorePreference(STORED_FORM);
  const { data, error, isPending, refetch } = useQuery(
    useApi().positions.withdrawal.queryOptions({ input: { id } }),
  );
  // A market may pay out a token that config.json does not list, and no rail carries such a one.
  const proceeds = tokensOn(useNetwork(), chain).includes(token) && data?.received;

  function sendOn(money: Money): void {
    const route = { account, from_chain: chain, from_token: token, chain, token };
    store.mutate(
      { ...BLANK_FORM, ...route, amount: plainAmount(money) },
      { onSuccess: () => navigate(paths.compose) },
    );
  }

  return (
    <Stack>
      <Failure title="The withdrawal could not be read" error={error} onRetry={refetch} spends />
      <Failure title="Compose could not be filled in" error={store.error} />
      {isPending && <Loading>Reading the journal…</Loading>}
      {data && <TransferState withdrawal={data} account={account} />}
      {data?.tx && (
        <Facts>
          <Fact label="Transaction">
            <Copyable value={data.tx} /> <ExplorerLink chain={chain} tx={data.tx} />
          </Fact>
        </Facts>
      )}
      {proceeds && (
        <Text c="dimmed">Sending it on replaces the form in Compose. Fees come on top.</Text>
      )}

      <Group justify="flex-end" gap="xs">
        {proceeds && (
          <Button variant="default" loading={store.isPending} onClick={() => sendOn(proceeds)}>
            Send it on
          </Button>
        )}
        <Button autoFocus onClick={({ detail: clicks }) => clicks <= 1 && onClose()}>
          Done
        </Button>
      </Group>
    </Stack>
  );
}

type StateProps = { withdrawal: WithdrawalView; account: string };

function TransferState({
  withdrawal: { status, received, chain },
  account,
}: StateProps): ReactNode {
  switch (status) {
    case 'sending':
      return (
        <Notice tone="active" title="Signed, and waiting for a block">
          It carries on if you close this.
        </Notice>
      );
    case 'failed':
      return (
        <Notice tone="bad" title="The withdrawal did not go through">
          Nothing but gas left the account, and the position is as it was. Withdraw again.
        </Notice>
      );
    case 'withdrawn':
      return (
        <Notice tone="good" title={received ? `${formatMoney(received)} withdrawn` : 'Withdrawn'}>
          It is in {account} on {properName(chain)}.
        </Notice>
      );
  }
}
