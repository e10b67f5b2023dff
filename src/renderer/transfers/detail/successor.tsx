import { Button } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useApi } from '../../api/api.tsx';
import { Notice } from '../../components/notice.tsx';
import { Prose } from '../../components/prose.tsx';
import { STATUS_BADGES } from '../../format/statuses.ts';
import { useOpenTransfer } from '../../routing/use-open-transfer.ts';

/** The status of the latest transfer in a chain of resends. */
export function Successor({ id }: { id: string }): ReactNode {
  const { hrefOf } = useOpenTransfer();
  const { data } = useQuery(useApi().transfers.get.queryOptions({ input: { id } }));
  if (data?.resentAs) return <Successor id={data.resentAs} />;

  const open = (
    <Button component={Link} href={hrefOf(id)} variant="default" size="xs">
      Open it
    </Button>
  );
  const badge = data && STATUS_BADGES[data.status];

  return (
    <Notice
      tone={badge?.tone ?? 'neutral'}
      title="A later transfer took over this payment"
      action={open}
    >
      {data && (
        <>
          <b>{badge?.label}.</b> <Prose>{data.summary}</Prose>
        </>
      )}
    </Notice>
  );
}
