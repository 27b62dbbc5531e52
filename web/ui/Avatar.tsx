import type { ReactNode } from 'react';
import { addressBytes, type Address } from '../../harness/client';

/** A picture that follows from an address, to tell addresses apart at a glance. */
export function Avatar({ address, size = 36 }: { address: Address; size?: number }): ReactNode {
  const [first = 0, second = 0, x = 0, y = 0] = addressBytes(address);
  const hue = (first * 360) / 256;
  const colour = (turn: number, lightness: number): string =>
    `hsl(${hue + turn} 68% ${lightness}%)`;
  return (
    <svg className="avatar" width={size} height={size} viewBox="0 0 256 256" aria-hidden="true">
      <rect width="256" height="256" fill={colour(0, 52)} />
      <circle cx={x} cy="220" r="130" fill={colour(20 + second / 10, 64)} />
      <circle cx={256 - x} cy={y / 2} r="80" fill={colour(-25, 78)} />
    </svg>
  );
}
