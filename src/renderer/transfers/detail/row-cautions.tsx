import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { TransferView } from '../../../shared/views.ts';
import { useApi } from '../../api/api.tsx';
import { CautionNotices } from '../../components/caution-notices.tsx';

/** The full text of the cautions that the review shows only as badges on this transfer's row. */
export function RowCautions({ transfer: { batch, line } }: { transfer: TransferView }): ReactNode {
  const review = useQuery(useApi().batches.get.queryOptions({ input: { batch } })).data?.review;
  const warnings = review?.warnings.filter((warning) => warning.line === line) ?? [];

  return <CautionNotices warnings={warnings} />;
}
