pub fn split(amount: u32, parts: u32) -> u32 {
    let share = amount / parts;
    share.max(1)
}
