// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// @title USDT away from its home chain: an ordinary token that an OFT mints and burns
/// @notice As with Tether's, a blocked address can be paid, and cannot spend.
contract PracticeUsdt0 {
    string public constant name = "Practice USDT0";
    string public constant symbol = "USDT";
    uint8 public constant decimals = 6;

    address private immutable ISSUER;

    uint256 public totalSupply;
    mapping(address holder => uint256) public balanceOf;
    mapping(address holder => mapping(address spender => uint256)) public allowance;
    mapping(address holder => bool) public isBlocked;
    address public oftContract;

    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    modifier only(address caller) {
        require(msg.sender == caller, "caller is not allowed");
        _;
    }

    constructor(address issuer) {
        ISSUER = issuer;
    }

    function setOFTContract(address oft) external only(ISSUER) {
        oftContract = oft;
    }

    function addToBlockedList(address holder) external only(ISSUER) {
        isBlocked[holder] = true;
    }

    function mint(address to, uint256 amount) external only(ISSUER) {
        _mint(to, amount);
    }

    function crosschainMint(address to, uint256 amount) external only(oftContract) {
        _mint(to, amount);
    }

    function crosschainBurn(address from, uint256 amount) external only(oftContract) {
        _debit(from, amount);
        totalSupply -= amount;
        emit Transfer(from, address(0), amount);
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        return _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        uint256 allowed = allowance[from][msg.sender];
        require(amount <= allowed, "insufficient allowance");

        if (allowed != type(uint256).max) allowance[from][msg.sender] = allowed - amount;
        return _move(from, to, amount);
    }

    function _move(address from, address to, uint256 amount) private returns (bool) {
        _debit(from, amount);
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
        return true;
    }

    function _debit(address from, uint256 amount) private {
        require(!isBlocked[from], "from is blocked");
        require(amount <= balanceOf[from], "transfer amount exceeds balance");
        balanceOf[from] -= amount;
    }

    function _mint(address to, uint256 amount) private {
        totalSupply += amount;
        balanceOf[to] += amount;
        emit Transfer(address(0), to, amount);
    }
}
