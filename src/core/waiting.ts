/** Whether `work` settled within the time. It goes on either way, and a failure counts as settled. */
export async function settlesWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, milliseconds, false);
  });
  const settled = (): boolean => true;
  const result = await Promise.race([work.then(settled, settled), late]);
  clearTimeout(timer);
  return result;
}
