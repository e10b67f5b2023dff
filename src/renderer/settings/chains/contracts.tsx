import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatMoney } from '../../../shared/amount.ts';
import type { ChainContracts, ChainHealth } from '../../../shared/settings.ts';
import { counted, listed, properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useNetwork } from '../../api/network.ts';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { Failure } from '../../components/failure.tsx';
import { Loading } from '../../components/loading.tsx';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import type { Badge } from '../../format/statuses.ts';
import { Topic } from '../topic.tsx';

type Contract = ChainContracts['contracts'][number];

const BADGES: Record<Contract['status'], Badge> = {
  deployed: { label: 'Deployed', tone: 'good' },
  sending: { label: 'Sending', tone: 'active' },
  missing: { label: 'Missing', tone: 'warn' },
};

const COLUMNS: readonly Column<Contract>[] = [
  { title: 'Name', width: 160, cell: ({ name }) => name },
  { title: 'Contract', cell: ({ address }) => <Copyable value={address} whole /> },
  { title: 'Status', align: 'right', cell: ({ status }) => <Tag {...BADGES[status]} /> },
];

type Props = { chain: string; health: ChainHealth | undefined };

/** Waybill's own contracts on one chain, and the way to deploy those that it lacks. */
export function Contracts({ chain, health }: Props): ReactNode {
  const { accounts, defaults } = useNetwork();
  const account = defaults.account ?? accounts[0]?.name;
  const silent = health?.nodes.every((node) => !('block' in node));

  const { data, error, refetch } = useQuery(
    useApi().contracts.survey.queryOptions({
      input: { chain, account },
      enabled: account !== undefined && silent === false,
      gcTime: 0,
    }),
  );

  function content(): ReactNode {
    if (account === undefined)
      return <Unknown>Add an account, under Accounts, to see them.</Unknown>;
    if (silent) return <Unknown>No node of this chain answers.</Unknown>;
    if (error) return <Failure title="They could not be checked" error={error} onRetry={refetch} />;
    if (!data) return <Loading>Asking the chain…</Loading>;

    const rows = data.contracts;
    return (
      <ShortTable label="Contracts" columns={COLUMNS} rows={rows} keyOf={({ name }) => name} />
    );
  }

  return (
    <Topic
      title="Waybill’s contracts"
      about="They publish batches and run actions. They are unaudited."
      action={data?.gas && account && <Deploy survey={data} account={account} onSent={refetch} />}
    >
      {content()}
    </Topic>
  );
}

function Unknown({ children }: { children: string }): ReactNode {
  return (
    <Notice tone="neutral" title="Their status is unknown">
      {children}
    </Notice>
  );
}

type DeployProps = { survey: ChainContracts; account: string; onSent(): Promise<unknown> };

function Deploy({ survey: { chain, contracts, gas }, account, onSent }: DeployProps): ReactNode {
  const api = useApi();
  const missing = contracts.filter(({ status }) => status === 'missing').map(({ name }) => name);
  const count = counted(missing.length, 'contract');
  if (!gas) return null;

  return (
    <ConfirmButton
      label="Deploy the missing"
      question={`Deploy ${count} on ${properName(chain)}?`}
      confirm={`Deploy ${count}`}
      spends
      trigger={{ size: 'xs' }}
      perform={() => api.contracts.deploy.call({ chain, account }).then(onSent)}
    >
      This deploys {listed(missing)} from {account}, for at most {formatMoney(gas)} in gas.{' '}
      <strong>Waybill’s contracts are unaudited</strong>, and money that you send passes through
      them.
    </ConfirmButton>
  );
}
