// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// @title A stablecoin with the quirks of Tether's on Tron
/// @notice `transfer` returns false when it succeeds, and it reverts without a reason. A blacklisted
/// address can be paid, and cannot spend.
contract PracticeTronTether {
    string public constant name = "Practice Tether";
    string public constant symbol = "USDT";
    uint8 public constant decimals = 6;

    address private immutable ISSUER;

    uint256 public totalSupply;
    mapping(address holder => uint256) public balanceOf;
    mapping(address holder => mapping(address spender => uint256)) public allowance;
    mapping(address holder => bool) public isBlackListed;

    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    modifier onlyIssuer() {
        require(msg.sender == ISSUER);
        _;
    }

    constructor(address issuer) {
        ISSUER = issuer;
    }

    function mint(address to, uint256 amount) external onlyIssuer {
        totalSupply += amount;
        balanceOf[to] += amount;
        emit Transfer(address(0), to, amount);
    }

    function addBlackList(address holder) external onlyIssuer {
        isBlackListed[holder] = true;
    }

    function removeBlackList(address holder) external onlyIssuer {
        isBlackListed[holder] = false;
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        _move(msg.sender, to, amount);
        return false;
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        uint256 allowed = allowance[from][msg.sender];
        require(amount <= allowed);

        if (allowed != type(uint256).max) allowance[from][msg.sender] = allowed - amount;
        _move(from, to, amount);
        return true;
    }

    function _move(address from, address to, uint256 amount) private {
        require(!isBlackListed[from] && to != address(0) && amount <= balanceOf[from]);

        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
    }
}
