// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.24;

// The logic of test/fuzz/planted/bank. `bug` is the name of a variant there, and time is in seconds.
contract Bank {
    struct Escrow { address payer; address payee; uint128 amount; uint64 disputedAt; }
    struct Grant { uint128 amount; uint128 claimed; uint64 start; }

    uint256 constant TERM = 52 weeks;

    bytes32 immutable bug;
    mapping(address => uint128) public balanceOf;
    uint128 owed;
    mapping(uint64 => Escrow) escrows;
    uint32 opened;
    mapping(address => Grant) grants;

    constructor(bytes32 planted) { bug = planted; }

    function isSound() external view returns (bool) { return owed <= address(this).balance; }

    // Not a view, and with an assertion for the division: forge calls no views, and knows a panic
    // from a refusal only by `assert`.
    function shareOf(address owner) external returns (uint256) {
        if (owed == 0 && (bug != "Division" || opened == 0)) return 0;
        assert(owed != 0);
        return uint256(balanceOf[owner]) * 100 / owed;
    }

    function deposit() external payable { credit(msg.sender, uint128(msg.value)); }

    function withdraw(uint128 amount) external {
        debit(msg.sender, amount);
        payable(msg.sender).transfer(amount);
    }

    function transfer(address to, uint128 amount) external {
        uint128 before = balanceOf[to];
        debit(msg.sender, amount);
        if (bug == "SelfTransfer") setBalance(to, before + amount);
        else credit(to, amount);
    }

    function openEscrow(address payee, uint128 amount) external returns (uint64 id) {
        require(amount > 0 && payee != msg.sender);
        debit(msg.sender, amount);
        id = uint64(bytes8(keccak256(abi.encode(msg.sender, ++opened))));
        escrows[id] = Escrow(msg.sender, payee, amount, 0);
    }

    function settle(uint64 id) external {
        Escrow memory escrow = escrows[id];
        require(escrow.payer == msg.sender);
        delete escrows[id];
        credit(escrow.payee, escrow.amount);
    }

    function dispute(uint64 id) external {
        require(escrows[id].payee == msg.sender);
        escrows[id].disputedAt = uint64(block.timestamp);
    }

    function refund(uint64 id) external {
        Escrow memory escrow = escrows[id];
        require(escrow.payer == msg.sender && escrow.disputedAt != 0);
        require(block.timestamp >= escrow.disputedAt + 1 weeks);
        if (bug != "DoubleRefund") delete escrows[id];
        credit(escrow.payer, escrow.amount);
    }

    function grant(address to, uint128 amount) external {
        require(grants[to].start == 0);
        debit(msg.sender, amount);
        grants[to] = Grant(amount, 0, uint64(block.timestamp));
    }

    function claim() external {
        Grant memory own = grants[msg.sender];
        require(own.start != 0);
        uint256 passed = block.timestamp - own.start;
        if (bug != "Overvesting" && passed > TERM) passed = TERM;
        uint128 vested = uint128(own.amount * passed / TERM);
        grants[msg.sender].claimed = vested;
        credit(msg.sender, vested - own.claimed);
    }

    function setBalance(address owner, uint128 balance) private {
        owed = owed - balanceOf[owner] + balance;
        balanceOf[owner] = balance;
    }

    function credit(address owner, uint128 amount) private { setBalance(owner, balanceOf[owner] + amount); }

    function debit(address owner, uint128 amount) private {
        require(balanceOf[owner] >= amount);
        setBalance(owner, balanceOf[owner] - amount);
    }
}
