import { Button, Group, Textarea } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { ScanSearch, Search } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Diagnosed, LONGEST_INQUIRY } from '../../shared/investigation.ts';
import { useApi } from '../api/api.tsx';
import { Empty } from '../components/empty.tsx';
import { Failure } from '../components/failure.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Loading } from '../components/loading.tsx';
import { Screen } from '../components/screen.tsx';
import { DepositNotice } from '../remedies/deposit-notice.tsx';
import { useQueryString } from '../routing/use-query-string.ts';
import { CaseView } from './case-view.tsx';
import { CaseScreen } from './cases/case-screen.tsx';
import { CasesButton, CasesScreen } from './cases/cases-screen.tsx';
import { OpenCase } from './cases/open-case.tsx';
import { CoverageNotices } from './coverage-notices.tsx';
import { FoundTable } from './found-table.tsx';
import classes from './investigate.module.css';
import { useFound } from './use-case.ts';
import { VerifyDialog } from './verify-dialog.tsx';

export function InvestigateScreen(): ReactNode {
  const query = useQueryString();
  const id = query.get('id');

  if (id) return <CaseScreen key={id} id={id} />;
  return query.get('cases') ? <CasesScreen /> : <SearchScreen />;
}

function SearchScreen(): ReactNode {
  const query = useQueryString();
  const text = query.get('text') ?? '';
  const days = Number(query.get('days')) || undefined;

  const options = useApi().support.investigate.queryOptions({
    input: { text, days },
    enabled: text !== '',
    gcTime: 0,
  });
  const { data, error, isFetching, refetch } = useQuery(options);

  const { transfers = [] } = data ?? {};
  const open =
    transfers.length === 1 ? transfers[0] : transfers.find(({ id }) => id === query.get('case'));
  const list = open &&
    transfers.length > 1 && { label: 'Investigate', href: query.hrefWith({ case: null }) };

  function ask(next: string): void {
    if (next === text) void refetch();
    else query.replace({ text: next, case: null, days: null });
  }

  return (
    <Screen
      title={list ? `1 of ${transfers.length} transfers` : 'Investigate'}
      parent={list || undefined}
      actions={
        <Group gap="xs">
          {data && !isFetching && (
            <OpenCase transfers={(open ? [open] : transfers).map(({ id }) => id)} />
          )}
          <DialogButton dialog={(close) => <VerifyDialog onClose={close} />}>
            Verify a case file
          </DialogButton>
          <CasesButton />
        </Group>
      }
    >
      <PasteBox key={text} text={text} onAsk={ask} />

      {text === '' && (
        <Empty icon={ScanSearch} title="Where is the money?">
          Paste whatever the customer gave you. It can be a transfer that this desk never sent, and
          no key is needed.
        </Empty>
      )}
      {isFetching && <Loading>Looking on every chain and rail…</Loading>}
      <Failure title="Could not investigate" error={error} onRetry={refetch} />

      {data && !isFetching && (
        <>
          <CoverageNotices
            result={data}
            days={days}
            onDays={(next) => query.replace({ days: `${next}` })}
          />
          {data.deposits?.map((deposit) => (
            <DepositNotice
              key={`${deposit.chain} ${deposit.address}`}
              deposit={deposit}
              onCreated={refetch}
            />
          ))}
          {open ? <CaseView key={open.id} initial={open} /> : <Found initial={transfers} />}
        </>
      )}
    </Screen>
  );
}

function Found({ initial }: { initial: readonly Diagnosed[] }): ReactNode {
  const query = useQueryString();
  return <FoundTable transfers={useFound(initial)} hrefOf={(id) => query.hrefWith({ case: id })} />;
}

function PasteBox({ text, onAsk }: { text: string; onAsk(text: string): void }): ReactNode {
  const [typed, setTyped] = useState(text);

  return (
    <form
      className={classes.paste}
      onSubmit={(event) => {
        event.preventDefault();
        onAsk(typed.trim());
      }}
    >
      <Textarea
        autosize
        maxRows={4}
        aria-label="What to investigate"
        placeholder="Hashes from either end, an order id, an address, references, explorer links or a whole ticket"
        leftSection={<Search size={15} />}
        autoFocus={text === ''}
        autoComplete="off"
        spellCheck={false}
        maxLength={LONGEST_INQUIRY}
        flex={1}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
          event.preventDefault();
          if (typed.trim() !== '') onAsk(typed.trim());
        }}
        onFocus={({ target }) => target.select()}
      />
      <Button
        type="submit"
        variant={typed.trim() === text ? 'default' : undefined}
        disabled={typed.trim() === ''}
      >
        Investigate
      </Button>
    </form>
  );
}
