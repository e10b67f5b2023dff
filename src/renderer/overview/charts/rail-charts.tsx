import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Bar, BarChart, LabelList, Tooltip, XAxis, YAxis } from 'recharts';
import type { Activity, RailRecord } from '../../../shared/overview.ts';
import { useRails } from '../../api/rails.ts';
import { duration } from '../../format/time.ts';
import { ChartTable } from './chart-table.tsx';
import classes from './charts.module.css';
import { AXIS, BAR, TOOLTIP } from './look.ts';
import { Tip } from './tip.tsx';

const RAIL_HEIGHT = 34;
const NAME_WIDTH = 56;

const PERCENT = new Intl.NumberFormat('en-US', { style: 'percent', maximumFractionDigits: 3 });
const LEAST_SHOWN = 0.000_01;

type Props = Pick<Activity, 'rails'>;

export default function RailCharts({ rails }: Props): ReactNode {
  const viewOf = useRails();

  return (
    <>
      <div className={classes.pair}>
        <Measure
          title="Median delivery time"
          rails={rails}
          read={({ seconds }) => seconds.median}
          format={timeOf}
          named
        />
        <Measure title="Fees, of the amount" rails={rails} read={feeOf} format={percentOf} />
      </div>

      <ChartTable
        caption="Delivery time and fees of each rail"
        headings={['Rail', 'Transfers', 'Median time', 'Nine in ten within', 'Fees']}
        rows={rails.map((record) => [
          viewOf(record.rail).title,
          String(record.transfers),
          timeOf(record.seconds.median),
          timeOf(record.seconds.slow),
          percentOf(feeOf(record)),
        ])}
      />
    </>
  );
}

type MeasureProps = Props & {
  title: string;
  read(record: RailRecord): number;
  format(value: number): string;
  /** The two charts share their rows, so only the first names them. */
  named?: boolean;
};

function Measure({ title, rails, read, format, named = false }: MeasureProps): ReactNode {
  const viewOf = useRails();
  const bars = rails.map((record) => {
    const value = read(record);
    return { rail: record.rail, value, label: format(value) };
  });

  return (
    <div>
      <Text size="xs" c="dimmed" pl={named ? NAME_WIDTH : 0} py={4}>
        {title}
      </Text>
      <BarChart
        responsive
        layout="vertical"
        className={classes.chart}
        style={{ height: rails.length * RAIL_HEIGHT }}
        data={bars}
        margin={{ right: 76 }}
        aria-label={`${title}, by rail. The arrow keys move between rails.`}
      >
        <XAxis type="number" domain={[0, (most: number) => most || 1]} hide />
        <YAxis
          {...AXIS}
          type="category"
          dataKey="rail"
          tick={{ fill: 'var(--text)', textAnchor: 'start', dx: 8 - NAME_WIDTH }}
          tickFormatter={(rail: string) => viewOf(rail).title}
          width={NAME_WIDTH}
          hide={!named}
        />
        <Tooltip
          {...TOOLTIP}
          content={({ label }) => <RailTip record={rails.find(({ rail }) => rail === label)} />}
        />
        {/* A bar of no length would be left out, and its label with it. */}
        <Bar {...BAR} dataKey="value" barSize={12} minPointSize={2} radius={[0, 2, 2, 0]}>
          <LabelList dataKey="label" position="right" fill="var(--text)" width={76} />
        </Bar>
      </BarChart>
    </div>
  );
}

function RailTip({ record }: { record: RailRecord | undefined }): ReactNode {
  const viewOf = useRails();
  if (!record) return null;

  return (
    <Tip name={viewOf(record.rail).title} transfers={record.transfers}>
      Nine in ten: {timeOf(record.seconds.slow)}
    </Tip>
  );
}

/** A small fee is not rounded to 0%, which would say that the rail is free. */
function percentOf(share: number): string {
  return share > 0 && share < LEAST_SHOWN
    ? `< ${PERCENT.format(LEAST_SHOWN)}`
    : PERCENT.format(share);
}

function feeOf({ feeBps }: RailRecord): number {
  return feeBps / 10_000;
}

/** Blocks tell the time in whole seconds. */
function timeOf(seconds: number): string {
  return seconds < 1 ? '< 1 s' : duration(seconds);
}
