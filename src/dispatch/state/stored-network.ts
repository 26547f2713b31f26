import type { Records } from '../../core/records.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import type { DeviceFacts } from '../../network/topology/facts.ts';
import { NetworkModel } from '../../network/topology/network-model.ts';
import type { DispatchContext } from './dispatch-context.ts';
import { DEVICE, readRecords } from './records.ts';

/** The network model, as one record for each polled device. */
export class StoredNetwork {
  readonly model: NetworkModel;
  private readonly context: DispatchContext;

  constructor(inventory: Inventory, context: DispatchContext, records: Records) {
    this.model = new NetworkModel(inventory);
    this.context = context;
    for (const facts of readRecords<DeviceFacts>(records, DEVICE)) this.model.learn(facts);
  }

  learn(devices: readonly DeviceFacts[], forget: readonly string[]): void {
    for (const name of forget) {
      this.model.forget(name);
      this.context.erase(DEVICE + name);
    }
    for (const facts of devices) {
      this.model.learn(facts);
      this.context.save(DEVICE + facts.name, () => facts);
    }
  }
}
