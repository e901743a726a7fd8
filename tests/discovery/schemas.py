"""Schemas in the styles that people use, as `made_up.py` reads them."""

# The tables and columns of ClickGraph's example of what names alone cannot find.
ABBREVIATED = """
dept 8: code=code dname loc=north|south parent_code>dept?
usr 60: uid=1+ uname email_addr=email reg_dt=time dept_code>dept mgr_uid>usr?
proj 15: pid=1+ pname status=open|done owner_uid>usr budget_amt=money
proj_assign 50: pid>proj uid>usr role=dev|lead start_dt=time
tickets 200: tkt_id=1+ title severity=1..4 reporter>usr assignee>usr? related_proj>proj parent_tkt>tickets? created=time resolved=time?
obj_tag 90: object_id>tickets|proj object_type=ticket|project tag_name=red|blue|green tagged_by>usr tagged_at=time
audit_log 300: ts=time actor>usr action=edit|view target_type=ticket|project|user target_ref>tickets|proj|usr details
"""  # noqa: E501

STYLES = {
    "trading, in PascalCase": """
Categories 8: CategoryID=1+ CategoryName
Shippers 3: ShipperID=1+ CompanyName
Customers 40: CustomerID=code CompanyName
Employees 9: EmployeeID=1+ LastName FirstName ReportsTo>Employees? Extension=1..9
Products 77: ProductID=1+ ProductName CategoryID>Categories UnitsInStock=0..70 ReorderLevel=1..8
Orders 200: OrderID=10248+ CustomerID>Customers EmployeeID>Employees ShipVia>Shippers ShipName
Order_Details 400: OrderID>Orders ProductID>Products UnitPrice=money Quantity=1..70
""",
    "a benchmark, with prefixed columns": """
nation 25: n_nationkey=0+ n_name
supplier 30: s_suppkey=1+ s_name s_nationkey>nation
customer 90: c_custkey=1+ c_name c_nationkey>nation
part 100: p_partkey=1+ p_name p_size=1..25
orders 150: o_orderkey=1+4 o_custkey>customer o_shippriority=0..1 o_clerk
lineitem 500: l_orderkey>orders l_partkey>part l_suppkey>supplier l_linenumber=1..7 l_quantity=1..30
""",
    "a web application, with prefixed tables": """
auth_user 30: id=1+ username email=email login_count=1..30
blog_category 6: id=1+ name parent_id>blog_category?
blog_post 80: id=1+ title author_id>auth_user category_id>blog_category status_id=1..3 views=1..80
comments 150: id=1+ body commentable_type=Post|Category commentable_id>blog_post|blog_category user_id>auth_user
follows 70: follower_id>auth_user followee_id>auth_user
schema_migrations 5: version=20240101+
""",  # noqa: E501
    "UUIDs and text keys, in camelCase": """
companies 10: id=uuid legalName
people 40: id=uuid fullName employerId>companies
countries 12: iso=code name
addresses 50: id=uuid resident>people land>countries traceId=uuid
parcels 90: trackingCode=code fromAddressId>addresses toAddressId>addresses floor=1..9
""",
    "tiny tables, and numbers that only look like keys": """
shops 1: id=1+ name
coupons 0: id=1+ name shop_id>shops
sizes 5: id=1+ name
users 20: id=1+ name shops=1..1 age=1..20 quarter=1..4
sales 100: id=1+ shop_id>shops rating=1..5 quantity=1..20 num_users=1..20 external_id=1+ stars=1..5
readings 30: value=money remark
""",
    "tables whose names end alike": """
auth_group 6: id=1+ name
auth_user 40: id=1+ username
auth_user_groups 30: id=1+ user_id>auth_user group_id>auth_group
ticket_status 4: id=1+ name
order_status 6: id=1+ name
payments 50: id=1+ note
shop_order 80: id=1+ note status_id>order_status payment_method_id=1..3 previous_balance=1..60
""",
    "staff": """
offices 7: officeCode=1+ city
drivers 30: id=1+ name manager_id>drivers? officeCode>offices
depots 40: id=1+ name manager_id>drivers
emp 14: empno=7369+31 ename mgr>emp? sal=800..5000
""",
    "a list of edges": """
points 60: id=1+ name
kinds 3: id=1+ name
links 200: source>points target>points weight=1..3
""",
}
